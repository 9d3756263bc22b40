// An image, or a video's present frame, in its place on the map.

/** On the earth a picture is bent, by drawing it as this many tiles each way. */
const TILES_ON_EARTH = 16;

/** Whether the window's positions are taken as the picture's pixels. */
const isInPixels = ({world = [], extent = []}) => !world.length && !extent.length;

/** Returns a function from a column and a row, counted from the corner, to x and y. */
function placementOf({world = [], extent = []}, width, height, frame) {
  if (world.length) {
    // A world file places the centres of pixels.
    const [a, d, b, e, c, f] = world;
    return (i, j) => [a * (i - 0.5) + b * (j - 0.5) + c, d * (i - 0.5) + e * (j - 0.5) + f];
  }
  if (extent.length) {
    const [left, bottom, right, top] = extent;
    const across = right - left + (frame.geodetic && right < left ? 360 : 0);
    return (i, j) => [left + across * i / width, top + (bottom - top) * j / height];
  }
  if (frame.geodetic) throw new Error('on the earth, a picture needs an extent or a world file');
  // Boxes count from a pixel's corner, and centroids from its centre.
  return frame.boxes ? (i, j) => [i, j] : (i, j) => [i - 0.5, j - 0.5];
}

class Picture {
  constructor(source, width, height, place, frame) {
    const placement = placementOf(place, width, height, frame);
    const toPlane = (i, j) => {
      const [x, y] = placement(i, j);
      return frame.toPlane(frame.geodetic ? [y, x] : [x, y]);
    };
    const count = frame.geodetic ? TILES_ON_EARTH : 1;
    const [across, down] = [width / count, height / count];
    this.source = source;
    this.tiles = d3.range(count * count).map(index => {
      const [i, j] = [index % count * across, Math.floor(index / count) * down];
      return {
        i,
        j,
        across,
        down,
        corners: [toPlane(i, j), toPlane(i + across, j), toPlane(i, j + down)]
      };
    });
    this.corners = [toPlane(0, 0), toPlane(width, height)].map(([x, y]) => ({x, y}));
  }

  draw(context, camera) {
    for (const {i, j, across, down, corners} of this.tiles) {
      const [[x, y], right, below] = corners.map(corner => camera.toScreen(...corner));
      const [u, v] = [[right[0] - x, right[1] - y], [below[0] - x, below[1] - y]];
      context.save();
      context.transform(u[0] / across, u[1] / across, v[0] / down, v[1] / down, x, y);
      // Tiles overlap by a little, or seams would show between them.
      const spare =
          this.tiles.length > 1 ? 1.02 + 1 / Math.min(Math.hypot(...u), Math.hypot(...v)) : 1;
      const size = [across * spare, down * spare];
      context.drawImage(this.source, i, j, ...size, 0, 0, ...size);
      context.restore();
    }
  }
}

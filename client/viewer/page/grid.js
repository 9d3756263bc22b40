// Lines of equal x and y, or of latitude and longitude, with their labels, and a scale bar.

const GRID_SPACING = 110;
const GRID_COLOUR = '#33476b1c';

function haloText(context, text, x, y) {
  context.save();
  Object.assign(context, {strokeStyle: '#ffffffdd', lineWidth: 3, lineJoin: 'round'});
  context.strokeText(text, x, y);
  context.restore();
  context.fillText(text, x, y);
}

/** Writes a label, shortened if it is long, unless it would cover one of those in `taken`. */
function labelIfFree(context, taken, text, x, y) {
  const shown = text.length > 28 ? `${text.slice(0, 27)}…` : text;
  const right = x + context.measureText(shown).width + 6;
  if (taken.some(other => other.x < right && x < other.right && Math.abs(other.y - y) < 13)) return;
  taken.push({x, y, right});
  haloText(context, shown, x, y);
}

/** The least and greatest of each coordinate in view. Longitudes run on past 180. */
function rangesInView(frame, camera) {
  const shares = d3.range(0, 1.01, 0.125);
  const at = (u, v) => frame.fromPlane(...camera.toPlane(u * camera.width, v * camera.height));
  const samples = shares.flatMap(u => shares.map(v => at(u, v)));
  const ranges = [0, 1].map(axis => d3.extent(samples, sample => sample[axis]));
  if (!frame.geodetic) return ranges;
  const middle = at(0.5, 0.5)[1];
  ranges[1] = d3.extent(samples, sample => middle + wrapDegrees(sample[1] - middle));
  [-90, 90].forEach((pole, end) => {
    if (!camera.sees(...frame.toPlane([pole, 0]))) return;
    ranges[0][end] = pole;
    ranges[1] = [-180, 180];
  });
  return ranges;
}

/** Where a line of screen points crosses `level` on one axis: the other coordinate. */
function crossing(line, axis, level) {
  for (const [a, b] of d3.pairs(line)) {
    if ((a[axis] < level) === (b[axis] < level)) continue;
    return a[1 - axis] + (b[1 - axis] - a[1 - axis]) * (level - a[axis]) / (b[axis] - a[axis]);
  }
}

function drawGridLine(context, camera, line, label, upright) {
  context.beginPath();
  for (const point of line) context.lineTo(...point);
  context.stroke();
  const along = upright ? crossing(line, 1, camera.height - 8) : crossing(line, 0, 8);
  context.textAlign = upright ? 'center' : 'left';
  if (!upright && along === undefined) {
    // A parallel around a pole may reach no edge.
    const [x, y] = line.reduce((lowest, point) => point[1] > lowest[1] ? point : lowest);
    haloText(context, label, x + 4, y - 3);
  }
  if (upright && along > 40) haloText(context, label, along, camera.height - 6);
  if (!upright && along < camera.height - 24) haloText(context, label, 6, along - 3);
}

function drawGrid(context, camera, frame) {
  Object.assign(context, {strokeStyle: GRID_COLOUR, fillStyle: '#667085', lineWidth: 1});
  const ranges = rangesInView(frame, camera);
  for (const axis of [0, 1]) {
    const upright = (axis === 0) !== Boolean(frame.geodetic);
    const count = (upright ? camera.width : camera.height) / GRID_SPACING;
    const ticks = d3.scale.linear().domain(ranges[axis]).ticks(count);
    const aroundPole = frame.geodetic && axis === 1 && ranges[1][1] - ranges[1][0] > 150;
    const values = aroundPole ? d3.range(-180, 180, 30) : ticks;
    const across = d3.interpolate(...ranges[1 - axis]);
    for (const value of values) {
      const line = d3.range(0, 1.001, frame.geodetic ? 1 / 96 : 1).map(share => {
        return camera.toScreen(
            ...frame.toPlane(axis ? [across(share), value] : [value, across(share)]));
      });
      drawGridLine(
          context, camera, line, frame.tick(axis, value, values[1] - values[0] || 1), upright);
    }
  }
}

function drawScaleBar(context, camera, frame) {
  const [right, y] = [camera.width - 16, camera.height - 30];
  const [east] =
      frame.axes(frame.fromPlane(...camera.toPlane(camera.width / 2, camera.height / 2)));
  const pixelsPerUnit = camera.scale * Math.hypot(...east);
  const size = d3.scale.linear().domain([0, 400 / pixelsPerUnit]).ticks(4)[1];
  const left = right - size * pixelsPerUnit;
  Object.assign(
      context, {strokeStyle: '#1c2430', fillStyle: '#1c2430', lineWidth: 1, textAlign: 'center'});
  context.stroke(new Path2D(`M${left} ${y - 4}V${y}H${right}V${y - 4}`));
  if (size) haloText(context, frame.length(size), (left + right) / 2, y - 5);
}

// Each kind of window's positions, laid on a plane whose y runs down like the screen's.
//
//   toPlane(position), fromPlane(x, y)   between the window's terms and the plane
//   axes(position)   the plane's steps [x, y] for one unit along each axis of a velocity
//   tick(axis, value, step), describe(position, resolution), length(size)   text

const EARTH_RADIUS = 6371008.8;
const RADIANS = Math.PI / 180;

const wrapDegrees = angle => angle - 360 * Math.round(angle / 360);

function cartesianFrame() {
  return {
    toPlane: ([x, y]) => [x, -y],
    fromPlane: (x, y) => [x, -y],
    axes: () => [[1, 0], [0, -1]],
    tick: (axis, value, step) => formatToStep(value, step),
    describe: (position, resolution) => position.map(v => formatToStep(v, resolution)).join(', '),
    length: formatNumber,
    speedUnit: '',
  };
}

/** For positions in an image. A box stands for its centre. */
function pixelFrame(boxes) {
  return {
    ...cartesianFrame(),
    boxes,
    yDown: true,
    toPlane: ([x, y, width = 0, height = 0]) => boxes ? [x + width / 2, y + height / 2] : [x, y],
    fromPlane: (x, y) => [x, y],
    axes: () => [[1, 0], [0, 1]],
    length: size => `${formatNumber(size)} px`,
  };
}

/**
 * The median direction from the earth's centre knows no antimeridian, and ignores wild positions.
 */
function middleOfEarth(positions) {
  const median = part =>
      d3.median(positions, ([lat, lon]) => part(lat * RADIANS, lon * RADIANS)) ?? 0;
  const x = median((lat, lon) => Math.cos(lat) * Math.cos(lon));
  const y = median((lat, lon) => Math.cos(lat) * Math.sin(lon));
  return [Math.atan2(median(Math.sin), Math.hypot(x, y)) / RADIANS, Math.atan2(y, x) / RADIANS];
}

/** A stereographic map in metres. It keeps shapes and angles everywhere, at the poles too. */
function geodeticFrame(positions) {
  const [latitude, longitude] = middleOfEarth(positions);
  const projection =
      d3.geo.stereographic().rotate([-longitude, -latitude]).scale(2 * EARTH_RADIUS).translate([
        0, 0
      ]);
  const toPlane = ([lat, lon]) => projection([lon, lat]);
  const tick = (axis, value, step) => {
    const angle = wrapDegrees(value);
    const side = Math.abs(angle) % 180 < step / 2 ? '' : ['NS', 'EW'][axis][angle < 0 ? 1 : 0];
    return `${formatToStep(Math.abs(angle), step)}°${side}`;
  };
  return {
    geodetic: true,
    toPlane,
    fromPlane: (x, y) => projection.invert([x, y]).reverse(),
    axes([lat, lon]) {
      const metre = 1 / EARTH_RADIUS / RADIANS;
      const south = toPlane([Math.max(lat - metre, -90), lon]);
      const north = toPlane([Math.max(lat - metre, -90) + metre, lon]);
      const [x, y] = [north[0] - south[0], north[1] - south[1]];
      return [[-y, x], [x, y]];
    },
    tick,
    describe([lat, lon, altitude]) {
      const height = altitude == null ? '' : `, ${Math.round(altitude)} m`;
      return `${tick(0, lat, 1e-5)} ${tick(1, lon, 1e-5)}${height}`;
    },
    length: size => size >= 1000 ? `${formatNumber(size / 1000)} km` : `${formatNumber(size)} m`,
    speedUnit: ' m/s',
  };
}

function makeFrame(name, positions, inPixels) {
  if (name === 'geodetic') return geodeticFrame(positions);
  return name === 'image' || inPixels ? pixelFrame(name === 'image') : cartesianFrame();
}

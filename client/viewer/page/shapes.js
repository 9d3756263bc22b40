// A GeoJSON background: areas such as land, lines such as a coast, and named points.

const SHAPE_COLOURS = {
  area: '#f1eddf',
  line: '#a39b7f',
  text: '#6f6850'
};

/** GeoJSON's edges are straight in degrees, so long ones are bent by cutting them this short. */
const LONGEST_EDGE_DEGREES = 0.5;

/** Calls `add(kind, parts, name)`, where each part is a list of positions. */
function visitGeoJson(item, add, name) {
  if (!item) return;
  const {type, coordinates} = item;
  const lists = {
    FeatureCollection: item.features,
    Feature: [item.geometry],
    GeometryCollection: item.geometries
  };
  if (Object.hasOwn(lists, type)) {
    for (const part of lists[type]) visitGeoJson(part, add, item.properties?.name ?? name);
  } else if (/^Multi/.test(type)) {
    for (const part of coordinates)
      visitGeoJson({type: type.slice(5), coordinates: part}, add, name);
  } else if (type === 'Point') {
    add('point', [[coordinates]], name);
  } else if (type === 'LineString') {
    add('line', [coordinates]);
  } else if (type === 'Polygon') {
    add('area', coordinates);
  } else {
    throw new Error(`"${type}" is not a type of GeoJSON`);
  }
}

function withShortEdges(line) {
  return line.flatMap(([lon, lat], index) => {
    if (!(Math.abs(lat) <= 90.001 && Math.abs(lon) <= 360))
      throw new Error(`${lon}, ${lat} is not a longitude and a latitude`);
    const [fromLon, fromLat] = line[index - 1] ?? [lon, lat];
    // Only an edge along the whole map goes the long way round.
    const across = Math.abs(lon - fromLon) === 360 ? lon - fromLon : wrapDegrees(lon - fromLon);
    const count = Math.ceil(Math.hypot(across, lat - fromLat) / LONGEST_EDGE_DEGREES) || 1;
    return d3.range(count - 1, -1, -1)
        .map(back => [lon - across * back / count, lat - (lat - fromLat) * back / count]);
  });
}

function encloses(rings, [x, y]) {
  const crossings = rings.flatMap(ring => d3.pairs(ring)).filter(([a, b]) => {
    return (a[1] > y) !== (b[1] > y) && x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
  });
  return crossings.length % 2 === 1;
}

/** Leaves out vertices that are within a pixel of the last, or that change nothing in view. */
function traceOutline(context, camera, points) {
  const side = ({x, y}) => (x < camera.left) | (x > camera.right) << 1 | (y < camera.top) << 2 |
      (y > camera.bottom) << 3;
  let last = points[0];
  context.moveTo(camera.screenX(last.x), camera.screenY(last.y));
  for (let i = 1; i < points.length; ++i) {
    const point = points[i];
    if (i + 1 < points.length) {
      const near = (Math.abs(point.x - last.x) + Math.abs(point.y - last.y)) * camera.scale < 1;
      if (near || side(last) & side(point) & side(points[i + 1])) continue;
    }
    context.lineTo(camera.screenX(point.x), camera.screenY(point.y));
    last = point;
  }
}

class Shapes {
  constructor(geoJson, frame) {
    const [lat, lon] = frame.fromPlane(0, 0);
    this.shapes = [];
    visitGeoJson(geoJson, (kind, parts, name) => {
      // The map turns an area around the far side of the earth inside out.
      if (kind === 'area' && frame.geodetic && encloses(parts, [wrapDegrees(lon + 180), -lat]))
        kind = 'line';
      const outlines = parts.filter(part => part[0]?.length).map(part => {
        return (frame.geodetic ? withShortEdges(part) : part).map(([first, second]) => {
          const [x, y] = frame.toPlane(frame.geodetic ? [second, first] : [first, second]);
          return {x, y};
        });
      });
      if (outlines.length) this.shapes.push({kind, name, outlines, bounds: boundsOf(outlines[0])});
    });
    if (!this.shapes.length) throw new Error('it holds no geometry');
  }

  draw(context, camera) {
    const taken = [];
    Object.assign(context, {strokeStyle: SHAPE_COLOURS.line, lineWidth: 1, textAlign: 'left'});
    for (const {kind, name, outlines, bounds} of this.shapes) {
      if (!camera.overlaps(bounds)) continue;
      if (kind === 'point') {
        const [x, y] = camera.toScreen(bounds.left, bounds.top);
        context.fillStyle = SHAPE_COLOURS.text;
        context.fillRect(x - 2, y - 2, 4, 4);
        if (name != null) labelIfFree(context, taken, String(name), x + 5, y + 4);
        continue;
      }
      context.beginPath();
      for (const outline of outlines) traceOutline(context, camera, outline);
      // Areas let an image below them show through.
      Object.assign(context, {fillStyle: SHAPE_COLOURS.area, globalCompositeOperation: 'multiply'});
      if (kind === 'area') context.fill('evenodd');
      context.globalCompositeOperation = 'source-over';
      context.stroke();
    }
  }
}

// What is drawn around the tracks: the sensors, and the places where the association is in doubt.

const DOUBT_COLOUR = '#d92d20';

/** Rings at these ranges, each with a label. */
function drawRings(context, frame, camera, centre, ranges, label) {
  const [x, y] = camera.toScreen(centre.x, centre.y);
  for (const range of ranges) {
    const radius = Math.hypot(...vectorOnScreen(frame, camera, centre.position, [range, 0]));
    if (radius < 12 || radius > 1e5) continue;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.stroke();
    haloText(context, label + frame.length(range), x, y + radius + 12);
  }
}

/** Each sensor that has a position: its route, range rings if it is polar, and its coverage. */
function drawSensors(context, scene, view, camera) {
  const {sensors: models = {}, all_sensors: shared} = scene.result?.model ?? {};
  const placed = [...scene.sensors.values()].filter(sensor => sensor.shown && sensor.path.length);
  const names = new Map();
  Object.assign(context, {fillStyle: '#667085', lineWidth: 1, textAlign: 'center'});
  for (const {name, path, reach} of placed) {
    const past = path.slice(0, Math.max(1, byTime.right(path, view.now)));
    const here = past.at(-1);
    context.strokeStyle = '#cfd5de';
    const rings = reach ? d3.scale.linear().domain([0, 1.05 * reach]).ticks(4) : [];
    drawRings(context, scene.frame, camera, here, rings, '');
    context.strokeStyle = '#8791a1';
    context.setLineDash([6, 4]);
    const limit = (models[name]?.coverage ?? shared?.coverage)?.max_range;
    if (limit)
      drawRings(context, scene.frame, camera, here, [limit], `${name || 'sensor'} coverage `);
    context.setLineDash([]);
    context.strokeStyle = '#1c2430';
    strokeLine(context, camera, past);
    const spot = camera.toScreen(here.x, here.y);
    const near =
        [...names.keys()].find(([x, y]) => Math.hypot(x - spot[0], y - spot[1]) < 30) ?? spot;
    names.set(near, [...names.get(near) ?? [], name || 'sensor']);
  }
  context.fillStyle = '#1c2430';
  for (const [[x, y], list] of names) {
    context.fillRect(x - 4, y - 4, 8, 8);
    haloText(context, list.join(', '), x, y + 17);
  }
}

function swapsInView(scene, view) {
  if (!view.layers.swaps) return [];
  return scene.swaps.filter(({time, tracks}) => {
    return time >= view.from && time <= view.now && !tracks.every(track => isDimmed(track, view));
  });
}

/** The more credible a swap, the stronger its mark. */
function drawSwaps(context, scene, view, camera) {
  const swaps = swapsInView(scene, view).filter(({x, y}) => camera.sees(x, y));
  const size = swaps.length > 100 ? 4 : 7;
  Object.assign(context, {strokeStyle: DOUBT_COLOUR, lineWidth: size / 4});
  for (const swap of swaps) {
    const [x, y] = camera.toScreen(swap.x, swap.y);
    context.globalAlpha = 0.3 + 0.7 * Math.sqrt(swap.credibility);
    context.stroke(
        new Path2D(`M${x - size} ${y}L${x} ${y - size} ${x + size} ${y} ${x} ${y + size}Z`));
  }
  context.globalAlpha = 1;
}

/** Those of the selected tracks or, with no selection, the serious ones of all. */
function doubtsOf(scene, {layers, selected}) {
  if (!layers.doubts) return [];
  if (selected.length) return selected.flatMap(track => track.doubts);
  return scene.tracks.flatMap(
      track => track.doubts.filter(doubt => 1 - doubt.probability < DOUBTFUL));
}

function doubtsInView(scene, view) {
  return doubtsOf(scene, view).filter(({time}) => time >= view.from && time <= view.now);
}

/** A triangle that points down at the place. */
function drawDoubtMark(context, x, y, probability) {
  Object.assign(
      context, {fillStyle: DOUBT_COLOUR, globalAlpha: 0.3 + 0.7 * Math.sqrt(probability)});
  context.fill(new Path2D(`M${x} ${y - 1}l-4.5 -8h9Z`));
  context.globalAlpha = 1;
}

function drawDoubts(context, scene, view, camera) {
  for (const {x, y, probability} of doubtsInView(scene, view)) {
    if (camera.sees(x, y)) drawDoubtMark(context, ...camera.toScreen(x, y), probability);
  }
}

/** Rings a selected track's doubtful detections, and joins the one before to its rival. */
function drawDoubtfulLinks(context, scene, view, camera) {
  const placeOf = point => point.detection.position ? point.detection : point;
  Object.assign(context, {strokeStyle: DOUBT_COLOUR, lineWidth: 1.2});
  for (const track of view.selected) {
    for (const [previous, point] of d3.pairs(track.points.filter(({detection}) => detection))) {
      if (!(point.link < DOUBTFUL) || point.time < view.from || point.time > view.now) continue;
      const {x, y} = placeOf(point);
      context.beginPath();
      context.arc(...camera.toScreen(x, y), 5, 0, 2 * Math.PI);
      context.stroke();
      const rival = scene.detectionsById.get(point.rivalId);
      context.setLineDash([2, 3]);
      if (rival?.position) strokeLine(context, camera, [placeOf(previous), rival]);
      context.setLineDash([]);
    }
  }
}

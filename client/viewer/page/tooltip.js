// What lies under the pointer.

const PICK_PIXELS = 9;

/** The nearest swap, track point or detection in view, as {swap}, {point} or {detection}. */
function pick(scene, view, camera, [screenX, screenY]) {
  const [x, y] = camera.toPlane(screenX, screenY);
  let least = (PICK_PIXELS / camera.scale) ** 2;
  let best = null;
  const consider = (kind, item) => {
    const distance = (item.x - x) ** 2 + (item.y - y) ** 2;
    if (distance < least) [least, best] = [distance, {[kind]: item}];
  };
  for (const swap of swapsInView(scene, view)) consider('swap', swap);
  if (best) return best;
  for (const {points} of view.layers.tracks ? stretchesInView(scene, view, camera) : []) {
    for (const point of points) consider('point', point);
  }
  const [first, last] = between(scene.detections, view.from, view.now);
  for (let i = first; i < last; ++i) {
    if (isShown(scene.detections[i], view)) consider('detection', scene.detections[i]);
  }
  return best;
}

const speedOf = ({velocity}) => velocity.length ? Math.hypot(velocity[0], velocity[1]) : null;

function describePoint(point, {frame}) {
  const {major, minor} = errorEllipse(point.covariance);
  const [east, north] = point.velocity;
  const course = Math.round(Math.atan2(east, north) / RADIANS + 360) % 360;
  return [
    ['speed', point.velocity.length ? formatNumber(speedOf(point)) + frame.speedUnit : null],
    ['course', point.velocity.length && !frame.boxes ? `${course}°` : null],
    ['95% ellipse', `±${frame.length(major)} by ±${frame.length(minor)}`],
    ['detection', point.detection?.id ?? 'unseen'],
    ['link confidence', point.link == null ? null : formatConfidence(point.link)],
    ['rival detection', point.rivalId],
  ];
}

function describeDetection({track, sensor, measured = []}, {frame}) {
  const [range, azimuth, elevation] = measured;
  return [
    ['track', track?.id],
    ['sensor', sensor.name],
    ['range', range == null ? null : frame.length(range)],
    ['azimuth', azimuth == null ? null : `${azimuth}°`],
    ['elevation', elevation == null ? null : `${elevation}°`],
  ];
}

function describe({swap, point, detection}, scene, camera) {
  let title, details;
  if (swap) {
    title = `Tracks ${swap.tracks.map(track => track.id).join(' and ')} may have swapped`;
    details = [['credibility', formatNumber(swap.credibility, 2)]];
  } else if (point) {
    title = `Track ${point.track.id}`;
    details = describePoint(point, scene);
  } else {
    title = `Detection ${detection.id}${detection.track || !scene.result ? '' : ', a false alarm'}`;
    details = describeDetection(detection, scene);
  }
  const {time, position} = swap ?? point ?? detection;
  const place = scene.frame.describe(position, 0.1 / camera.scale);
  return [
    element('b', {}, title),
    pairList([['time', scene.timeText(time)], ['position', place], ...details])
  ];
}

/** `select` is given the tracks that a click means. */
function addTooltip(scene, view, map, select) {
  const tooltip = find('#tooltip');
  const under = event => pick(scene, view, map.camera, [event.offsetX, event.offsetY]);
  map.node.onpointerleave = map.node.onwheel = () => {
    tooltip.hidden = true;
  };
  map.node.onpointermove = event => {
    const found = event.buttons ? null : under(event);
    tooltip.hidden = !found;
    if (!found) return;
    tooltip.replaceChildren(...describe(found, scene, map.camera));
    const beside = (at, size, room) =>
        `${Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14)}px`;
    tooltip.style.left = tooltip.style.top = 0;
    tooltip.style.left = beside(event.offsetX, tooltip.offsetWidth, map.size[0]);
    tooltip.style.top = beside(event.offsetY, tooltip.offsetHeight, map.size[1]);
  };
  map.node.onclick = event => {
    // D3 marks the click that ends a drag.
    if (event.defaultPrevented) return;
    const {swap, point, detection} = under(event) ?? {};
    select(swap?.tracks ?? [(point ?? detection)?.track].filter(Boolean));
  };
}

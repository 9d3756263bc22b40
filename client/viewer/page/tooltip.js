// What lies under the pointer.

const PICK_PIXELS = 9;

/** The nearest thing in view, as {doubt}, {swap}, {point} or {detection}. */
function pick(scene, view, camera, [screenX, screenY]) {
  const [x, y] = camera.toPlane(screenX, screenY);
  let least = (PICK_PIXELS / camera.scale) ** 2;
  let best = null;
  const consider = (kind, item, place = item) => {
    const distance = (place.x - x) ** 2 + (place.y - y) ** 2;
    if (distance < least) [least, best] = [distance, {[kind]: item}];
  };
  for (const doubt of doubtsInView(scene, view)) consider('doubt', doubt);
  for (const swap of swapsInView(scene, view)) consider('swap', swap);
  if (best) return best;
  for (const {points} of view.layers.tracks ? stretchesInView(scene, view, camera) : []) {
    for (const point of points) consider('point', point);
  }
  const [first, last] = between(scene.detections, view.from, view.now);
  for (let i = first; i < last; ++i) {
    if (isShown(scene.detections[i], view)) consider('detection', scene.detections[i]);
  }
  if (best) return best;
  for (const bearing of bearingsInView(scene, view)) {
    const [from, to] = rayOf(bearing, scene.frame, camera);
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const share =
        Math.max(0, Math.min(1, ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy)));
    consider('detection', bearing, {x: from.x + share * dx, y: from.y + share * dy});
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
    ['course', point.velocity.length && !frame.yDown ? `${course}°` : null],
    ['95% ellipse', `±${frame.length(major)} by ±${frame.length(minor)}`],
    ['detection', point.detection?.id ?? 'unseen'],
    ['further detections', point.others?.length],
    ['link confidence', point.link == null ? null : formatConfidence(point.link)],
    ['rival detection', point.rivalId],
  ];
}

function describeDetection({track, sensor, position, measured, attributes = {}}, {frame}) {
  const [range, azimuth, elevation] = position ? measured ?? [] : [null, ...measured];
  return [
    ['track', track?.id],
    ['sensor', sensor.name],
    ['range', range == null ? null : frame.length(range)],
    ['azimuth', azimuth == null ? null : `${azimuth}°`],
    ['elevation', elevation == null ? null : `${elevation}°`],
    ...Object.entries(attributes).map(([name, value]) => [name, [value].flat().join(', ')]),
  ];
}

function describe({doubt, swap, point, detection}, scene, camera) {
  let title, details;
  if (doubt) {
    const fate = doubt.otherId == null ? 'ended' : `gone on as track ${doubt.otherId}`;
    title = `Track ${doubt.tracks[0].id}'s object may have ${fate}`;
    details = [['probability', formatNumber(doubt.probability, 2)]];
  } else if (swap) {
    title = `Tracks ${swap.tracks.map(track => track.id).join(' and ')} may have swapped`;
    details = [['credibility', formatNumber(swap.credibility, 2)]];
  } else if (point) {
    title = `Track ${point.track.id} ${point.track.label}`.trim();
    details = describePoint(point, scene);
  } else {
    title = `Detection ${detection.id}${detection.track || !scene.result ? '' : ', a false alarm'}`;
    details = describeDetection(detection, scene);
  }
  const {time, position} = doubt ?? swap ?? point ?? detection;
  const place = position && scene.frame.describe(position, 0.1 / camera.scale);
  return [
    element('b', {}, title),
    pairList([['time', scene.timeText(time)], ['position', place], ...details])
  ];
}

/**
 * `under` finds what is at a pointer event, and `select` is given the tracks that a click means.
 */
function addTooltip(node, under, describeFound, select) {
  const tooltip = node.querySelector('.tooltip');
  node.onpointerleave = node.onwheel = () => {
    tooltip.hidden = true;
  };
  node.onpointermove = event => {
    const found = event.buttons ? null : under(event);
    tooltip.hidden = !found;
    if (!found) return;
    tooltip.replaceChildren(...describeFound(found));
    const beside = (at, size, room) =>
        `${Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14)}px`;
    tooltip.style.left = tooltip.style.top = 0;
    tooltip.style.left = beside(event.offsetX, tooltip.offsetWidth, node.clientWidth);
    tooltip.style.top = beside(event.offsetY, tooltip.offsetHeight, node.clientHeight);
  };
  node.onclick = event => {
    // D3 marks the click that ends a drag.
    if (event.defaultPrevented) return;
    const {doubt, swap, point, detection} = under(event) ?? {};
    select((doubt ?? swap)?.tracks ?? [(point ?? detection)?.track].filter(Boolean));
  };
}

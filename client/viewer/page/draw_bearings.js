// Bearings, as rays from their sensors: as far as their track, or out of view for a false alarm.

/** More would hide the map, so they are thinned evenly. */
const MOST_RAYS = 150;

const azimuthOf = ({measured, sensor}) => measured[0] - (sensor.offset.azimuth_deg ?? 0);

/** The two ends of a ray on the plane. */
function rayOf(bearing, frame, camera) {
  const {origin, point} = bearing;
  const angle = azimuthOf(bearing) * RADIANS;
  const [dx, dy] =
      vectorOnScreen(frame, camera, origin.position, [Math.sin(angle), Math.cos(angle)]);
  const beyondView = Math.hypot(
      Math.max(origin.x - camera.left, camera.right - origin.x),
      Math.max(origin.y - camera.top, camera.bottom - origin.y));
  const length = point ? Math.hypot(point.x - origin.x, point.y - origin.y) : beyondView;
  const stretch = length / Math.hypot(dx, dy);
  return [origin, {x: origin.x + stretch * dx, y: origin.y + stretch * dy}];
}

/** At one moment, each sensor's latest within the trail. With a selection, only its own. */
function bearingsInView(scene, view) {
  if (!view.layers.bearings) return [];
  const latest = new Map();
  for (const {path} of scene.sensors.values())
    latest.set(path, path[byTime.right(path, view.now) - 1]?.time);
  const shown = scene.bearings.slice(...between(scene.bearings, view.from, view.now))
                    .filter(
                        bearing => isShown(bearing, view) && !isDimmed(bearing.track, view) &&
                            (view.whole || bearing.time === latest.get(bearing.sensor.path)));
  // Unlike every nth, the golden ratio keeps step with no cycle of sensors or objects.
  return shown.filter((_, index) => (index * 0.6180339887) % 1 < MOST_RAYS / shown.length);
}

function drawBearings(context, scene, view, camera) {
  context.lineWidth = 1;
  for (const bearing of bearingsInView(scene, view)) {
    context.strokeStyle = detectionColour(bearing, view);
    context.globalAlpha = view.whole ? 0.2 : bearing.track ? 0.8 : 0.5;
    strokeLine(context, camera, rayOf(bearing, scene.frame, camera));
  }
  context.globalAlpha = 1;
}

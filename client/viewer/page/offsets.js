// Moves detections by their sensors' offsets, so that they lie where the smoother took them to be.

const offsetOf = (model, name) => model?.sensors?.[name]?.offset ?? model?.all_sensors?.offset;

/** Whether a sensor has an offset that shows on the map. */
function hasOffsets({sensors, result}) {
  return [...sensors.keys()].some(name => {
    const {x, y, range, azimuth_deg: turn} = offsetOf(result?.model, name) ?? {};
    return x || y || range || turn;
  });
}

/** The place on the plane of a detection, less an offset. */
function placeWithout({x = 0, y = 0, range = 0, azimuth_deg: turn = 0}, detection, frame) {
  const place = frame.toPlane(detection.position);
  if (!(x || y || range || turn)) return place;
  const [east, north] = frame.axes(detection.position);
  const centre = detection.origin ?? {x: 0, y: 0};
  const u = place[0] - x * east[0] - y * north[0] - centre.x;
  const v = place[1] - x * east[1] - y * north[1] - centre.y;
  const stretch = detection.measured?.[0] ? 1 - range / detection.measured[0] : 1;
  // Where y runs down, clockwise in the window's terms is anticlockwise on the screen.
  const angle = turn * RADIANS * (frame.yDown ? 1 : -1);
  const [cos, sin] = [stretch * Math.cos(angle), stretch * Math.sin(angle)];
  return [centre.x + cos * u - sin * v, centre.y + sin * u + cos * v];
}

/** With no model, puts the detections back where they were reported. */
function removeOffsets(scene, model) {
  for (const sensor of scene.sensors.values()) sensor.offset = offsetOf(model, sensor.name) ?? {};
  for (const detection of scene.detections)
    [detection.x, detection.y] = placeWithout(detection.sensor.offset, detection, scene.frame);
}

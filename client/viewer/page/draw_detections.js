// Detections: in its track's colour if it has one, and as a grey cross if it is a false alarm.

/** With more in view, each detection is a few pixels written straight into an image. */
const MOST_SYMBOLS = 6000;

function isShown(detection, {layers}) {
  return detection.sensor.shown && (detection.track ? layers.detections : layers.falseAlarms);
}

const isFurtherReturn = detection => detection.point?.others?.includes(detection);

function isDimmed(track, {selected}) {
  return selected.length > 0 && !selected.includes(track);
}

function detectionColour({track, sensor}, view) {
  return !track ? sensor.colour : isDimmed(track, view) ? '#c9ced6' : track.colour;
}

/** Lists by colour, with those of false alarms first so that they lie below. */
function groupByColour(items, colourOf) {
  const lists = new Map([...SENSOR_COLOURS, ...TRACK_COLOURS].map(colour => [colour, []]));
  for (const item of items) {
    const colour = colourOf(item);
    (lists.get(colour) ?? lists.set(colour, []).get(colour)).push(item);
  }
  return lists;
}

function drawAsPixels(context, lists, camera) {
  const {width, height} = context.canvas;
  const ratio = width / camera.width;
  const image = context.createImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const size = Math.round(1.5 * ratio);
  for (const [colour, list] of lists) {
    const {r, g, b} = d3.rgb(colour);
    const [pixel] = new Uint32Array(Uint8Array.of(r, g, b, list[0]?.track ? 255 : 130).buffer);
    for (const {x, y} of list) {
      const column = Math.round(camera.screenX(x) * ratio - size / 2);
      const row = Math.round(camera.screenY(y) * ratio - size / 2);
      if (column < 0 || row < 0 || column + size > width || row + size > height) continue;
      for (let i = row; i < row + size; ++i) {
        for (let j = column; j < column + size; ++j) pixels[i * width + j] = pixel;
      }
    }
  }
  context.putImageData(image, 0, 0);
}

function drawAsSymbols(context, lists, camera, trail, size) {
  context.lineWidth = 1;
  for (const [colour, list] of lists) {
    context.fillStyle = context.strokeStyle = colour;
    for (const detection of list) {
      const [x, y] = camera.toScreen(detection.x, detection.y);
      const age = trail ? (trail.now - detection.time) / (trail.now - trail.from) || 0 : 0.35;
      context.globalAlpha = 1 - 0.8 * age;
      context.beginPath();
      if (detection.track) {
        context.arc(x, y, size, 0, 2 * Math.PI);
        if (isFurtherReturn(detection))
          context.stroke();
        else
          context.fill();
        continue;
      }
      for (const slope of [-size, size]) {
        context.moveTo(x - size, y - slope);
        context.lineTo(x + size, y + slope);
      }
      context.stroke();
    }
  }
  context.globalAlpha = 1;
}

/** With a `trail`, older ones fade. Returns a measure of the work done. */
function drawDots(context, lists, camera, trail, size) {
  const count = d3.sum([...lists.values()], list => list.length);
  if (count > MOST_SYMBOLS) {
    drawAsPixels(context, lists, camera);
  } else {
    drawAsSymbols(context, lists, camera, trail, count > MOST_SYMBOLS / 4 ? 0.75 * size : size);
  }
  return Math.min(count, MOST_SYMBOLS);
}

function strokeBox(context, camera, [left, top, width, height]) {
  context.strokeRect(...camera.toScreen(left, top), width * camera.scale, height * camera.scale);
}

function drawPresentBoxes(context, scene, view, camera) {
  context.lineWidth = 1;
  context.setLineDash([3, 3]);
  for (const detection of scene.detections.slice(
           ...between(scene.detections, view.now, view.now))) {
    context.strokeStyle = isFurtherReturn(detection) ? detectionColour(detection, view) : '#7b8594';
    if (isShown(detection, view)) strokeBox(context, camera, detection.position);
  }
  context.setLineDash([]);
}

/** Returns a measure of the work done. */
function drawDetections(context, scene, view, camera) {
  const shown =
      scene.detections.slice(...between(scene.detections, view.from, view.now))
          .filter(detection => camera.sees(detection.x, detection.y) && isShown(detection, view));
  const lists = groupByColour(shown, detection => detectionColour(detection, view));
  const work = drawDots(context, lists, camera, view.whole ? null : view, 2.3);
  if (scene.frame.boxes && !view.whole) drawPresentBoxes(context, scene, view, camera);
  return work;
}

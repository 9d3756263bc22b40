// Tracks: their lines, their uncertainty, and where each is at the time shown.

/** The radius, in standard deviations, of an ellipse that holds 95% of a 2-D Gaussian. */
const SIGMAS_FOR_95 = Math.sqrt(-2 * Math.log(0.05));

/** With more tracks in view, lines are thin and have no heads or labels. */
const MOST_DETAILED_TRACKS = 300;

/** The semi-axes of the 95% ellipse, and the angle from the first axis to the longer one. */
function errorEllipse([xx, xy, yy]) {
  const [mean, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
  const [major, minor] =
      [mean + spread, mean - spread].map(v => SIGMAS_FOR_95 * Math.sqrt(Math.max(v, 0)));
  return {major, minor, angle: Math.atan2(2 * xy, xx - yy) / 2};
}

/** A vector along the axes of a velocity, as pixels. */
function vectorOnScreen(frame, camera, position, [u, v]) {
  const [first, second] = frame.axes(position);
  return [0, 1].map(axis => camera.scale * (u * first[axis] + v * second[axis]));
}

/**
 * Ellipses too small to see, or that would hide each other, are left out. Returns how many were
 * drawn.
 */
function drawEllipses(context, frame, camera, points, strength) {
  let [lastX, lastY, drawn] = [Infinity, Infinity, 0];
  for (const point of points) {
    const {major, minor, angle} = errorEllipse(point.covariance);
    const [x, y] = camera.toScreen(point.x, point.y);
    const radius = major * camera.scale;
    if (radius < 2.5 || !camera.sees(point.x, point.y, radius)) continue;
    if (Math.hypot(x - lastX, y - lastY) < Math.max(0.8 * minor * camera.scale, 3)) continue;
    const [dx, dy] = vectorOnScreen(
        frame, camera, point.position, [major * Math.cos(angle), major * Math.sin(angle)]);
    const length = Math.hypot(dx, dy);
    context.beginPath();
    context.ellipse(x, y, length, length * minor / major, Math.atan2(dy, dx), 0, 2 * Math.PI);
    context.globalAlpha = 0.06 * strength;
    context.fill();
    context.globalAlpha = 0.16 * strength;
    context.stroke();
    [lastX, lastY, drawn] = [x, y, drawn + 1];
  }
  return drawn;
}

/** Returns the number of segments. Those under two pixels long are joined. */
function strokeLine(context, camera, points) {
  let [lastX, lastY, drawn] = [Infinity, Infinity, 0];
  context.beginPath();
  for (const point of points) {
    const x = camera.screenX(point.x);
    const y = camera.screenY(point.y);
    if (Math.abs(x - lastX) + Math.abs(y - lastY) < 2 && point !== points.at(-1)) continue;
    context.lineTo(lastX = x, lastY = y);
    ++drawn;
  }
  context.stroke();
  return drawn;
}

/** An arrowhead along the velocity or, for an object that may be at rest, a dot. */
function drawHead(context, frame, camera, point, moves) {
  const [x, y] = camera.toScreen(point.x, point.y);
  context.beginPath();
  if (moves && point.velocity.length) {
    const [dx, dy] = vectorOnScreen(frame, camera, point.position, point.velocity);
    for (const [turn, size] of [[0, 7], [2.4, 5.5], [-2.4, 5.5]]) {
      const angle = Math.atan2(dy, dx) + turn;
      context.lineTo(x + size * Math.cos(angle), y + size * Math.sin(angle));
    }
  } else {
    context.arc(x, y, 3.2, 0, 2 * Math.PI);
  }
  context.fill();
}

/** All that a feed has kept of a track, which counts as present until it has all settled. */
function liveStretch({settledUntil, end}, {layers}, camera, track) {
  const points = track.points.filter(({time}) => layers.provisional || time < settledUntil);
  if (!points.length || !camera.overlaps(track.bounds)) return [];
  return {track, points, present: track.end >= Math.min(settledUntil, end)};
}

/** The part of each track that is in view. Without scans, a track may be between two reports. */
function stretchesInView(scene, view, camera) {
  return scene.tracks.flatMap(track => {
    if (view.live) return liveStretch(scene, view, camera, track);
    if (track.start > view.now || track.end < view.from || !camera.overlaps(track.bounds))
      return [];
    const [first, last] = between(track.points, view.from, view.now);
    const points = view.whole ? track.points : track.points.slice(Math.min(first, last - 1), last);
    const inGap = track.points[last]?.afterGap && points.at(-1).time < view.now;
    return {track, points, present: view.whole || (track.end >= view.now && !inGap)};
  });
}

/** Returns the number of segments. Across a gap the line is thin and dotted. */
function strokeTrack(context, camera, track, points) {
  if (!track.hasGaps) return strokeLine(context, camera, points);
  const runs = splitBefore(points, point => point.afterGap);
  const work = d3.sum(runs, run => strokeLine(context, camera, run));
  context.save();
  context.lineWidth = 1;
  context.setLineDash([1, 4]);
  for (const [before, after] of d3.pairs(runs))
    strokeLine(context, camera, [before.at(-1), after[0]]);
  context.restore();
  return work;
}

function drawExtent(context, frame, camera, point) {
  const radius =
      Math.hypot(...vectorOnScreen(frame, camera, point.position, [point.track.extent, 0]));
  context.lineWidth = 1;
  context.beginPath();
  context.arc(...camera.toScreen(point.x, point.y), radius, 0, 2 * Math.PI);
  context.stroke();
}

function drawStretch(
    context, {frame, settledUntil}, view, camera, {track, points, present}, crowded) {
  const dimmed = isDimmed(track, view);
  const detailed = !dimmed && (!crowded || view.selected.length > 0);
  const head = points.at(-1);
  let work = 0;
  Object.assign(context, {fillStyle: track.colour, strokeStyle: track.colour, lineWidth: 1});
  if (view.layers.uncertainty && detailed && (view.whole || present)) {
    work +=
        2 * drawEllipses(context, frame, camera, view.whole ? points : [head], view.whole ? 1 : 3);
  }
  if (!view.layers.tracks) return work;
  context.globalAlpha = dimmed ? 0.2 : present ? 1 : 0.4;
  if (detailed) context.lineWidth = view.selected.length ? 2.4 : 1.6;
  context.setLineDash(detailed && track.confidence < DOUBTFUL ? [5, 4] : []);
  const settled = byTime.left(points, settledUntil);
  if (settled < points.length) {
    context.lineWidth *= 1.6;
    if (settled) work += strokeTrack(context, camera, track, points.slice(0, settled));
    context.lineWidth /= 2.6;
  }
  const rest = settled < points.length ? points.slice(Math.max(settled - 1, 0)) : points;
  work += strokeTrack(context, camera, track, rest);
  context.setLineDash([]);
  if (!detailed || !present) return work;
  const {left, right, top, bottom} = track.bounds;
  drawHead(context, frame, camera, head, (right - left + bottom - top) * camera.scale > 8);
  context.lineWidth = 2;
  if (frame.boxes && !view.whole) strokeBox(context, camera, head.position);
  if (!frame.boxes && track.extent) drawExtent(context, frame, camera, head);
  return work;
}

/** Labels that would collide give way to those of longer tracks. */
function drawTrackLabels(context, stretches, camera, onBoxes) {
  const taken = [];
  context.textAlign = 'left';
  for (const {track, points} of stretches.sort((a, b) => b.track.seen - a.track.seen)) {
    const head = points.findLast(point => camera.sees(point.x, point.y, -24));
    if (!head) continue;
    const [x, y] = onBoxes ? camera.toScreen(...head.position) : camera.toScreen(head.x, head.y);
    context.fillStyle = d3.rgb(track.colour).darker(0.5).toString();
    labelIfFree(context, taken, `${track.id} ${track.label}`.trim(), onBoxes ? x : x + 7, y - 5);
  }
}

/** Returns a measure of the work done. */
function drawTracks(context, scene, view, camera) {
  const stretches = stretchesInView(scene, view, camera);
  stretches.sort((a, b) => isDimmed(b.track, view) - isDimmed(a.track, view));
  const crowded = stretches.length > MOST_DETAILED_TRACKS;
  context.lineJoin = 'round';
  const work =
      d3.sum(stretches, stretch => drawStretch(context, scene, view, camera, stretch, crowded));
  context.globalAlpha = 1;
  const named = stretches.filter(({track, present}) => present && !isDimmed(track, view));
  if (view.layers.tracks && named.length <= MOST_DETAILED_TRACKS)
    drawTrackLabels(context, named, camera, scene.frame.boxes && !view.whole);
  return work;
}

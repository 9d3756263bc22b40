// Puts the page together.

const data = JSON.parse(find('#data').textContent);
const isFeed = data.tracks === 'feed';
const scene = new Scene(
    data.window, data.backgrounds.some(each => isPicture(each) && isInPixels(each)), isFeed);

/** What the user has chosen to see. The timeline adds the times. */
const view = {
  selected: [],
  backgrounds: [],
  layers: {},
};

const redraw = () => map.requestDraw();

function select(tracks) {
  view.selected = tracks;
  lists.showSelection();
  showSelected(scene, tracks);
  redraw();
}

function showTrack(track) {
  if (view.selected.length === 1 && view.selected[0] === track) return select([]);
  select([track]);
  if (view.now < track.start || view.from > track.end) timeline.seek(track.end);
  map.fit(scene.outline(track.points), 0.6);
}

/** Zooms in on a swap or a doubt, and on the tracks that meet there. */
function showPlace(place) {
  select(place.tracks);
  if (!view.whole) timeline.seek(place.time);
  const near = place.tracks.flatMap(({points}) => {
    const index = byTime.left(points, place.time);
    return points.slice(Math.max(0, index - 6), index + 6);
  });
  map.fit([place, ...scene.outline(near)], 0.6);
}

function placeDetections() {
  find('[name=offsets]').parentNode.hidden = !hasOffsets(scene);
  const model = view.layers.offsets && hasOffsets(scene) ? scene.result.model : null;
  if (model || scene.corrected) removeOffsets(scene, model);
  scene.corrected = Boolean(model);
  redraw();
}

function showTracks(tracks) {
  // A window's ids change from one revision to the next, so a selection follows its detections.
  const finders = view.selected.map(({id, points, seen}) => {
    if (isFeed) return () => scene.tracks.find(track => track.id === id);
    const {detection} = points.filter(point => point.detection)[seen >> 1];
    return () => detection.track;
  });
  const isFirst = !scene.tracks.length;
  scene.setTracks(tracks);
  placeDetections();
  // Until there are tracks, nothing says how far off the objects of bearings are.
  if (isFirst && scene.bearings.length)
    map.include(withoutStrays(scene.tracks.flatMap(track => track.points)));
  lists.showResult();
  showTotals(scene);
  showObserved(scene);
  for (const show of [showWarnings, showGain, showModel]) show(scene.result, scene.frame);
  select(finders.map(finder => finder()).filter(Boolean));
}

function showFeed({window: {scans}, tracks, settledUntil}) {
  // The page came before the first detections, which set its frame.
  if (!data.window.scans.length) return location.reload();
  scene.setScans(scans);
  Object.assign(scene, {settledUntil: settledUntil ?? -Infinity, corrected: false});
  addSensorSwitches(scene, redraw);
  showTracks(tracks);
  map.showNewScans();
  timeline.showLive();
}

async function showBackgrounds() {
  const backgrounds = new Backgrounds(scene, view, map, timeline);
  for (const each of data.backgrounds.splice(0)) await backgrounds.add(embeddedFile(each), each);
}

document.title = `${data.title} – Hindsight`;
find('#title').textContent = data.title;
showTotals(scene);
addLayers(scene, view, redraw, placeDetections);
const lists = new Lists(scene, view, showTrack, showPlace);
const map = new MapView(scene, view, () => timePlot.update());
const timeline = new Timeline(scene, view, redraw);
const timePlot = new TimePlot(scene, view, map, {select, seek: time => timeline.seek(time)});
addTooltip(
    map.node, event => pick(scene, view, map.camera, [event.offsetX, event.offsetY]),
    found => describe(found, scene, map.camera), select);
document.addEventListener('keydown', event => event.key === 'Escape' && select([]));
const backgroundsShown = showBackgrounds();
find('#gain').hidden = isFeed;
if (isFeed)
  followRevisions(showFeed, () => view.live);
else if (data.tracks)
  showTracks(data.tracks);
else
  followRevisions(showTracks);

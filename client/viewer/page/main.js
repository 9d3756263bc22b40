// Puts the page together.

const data = JSON.parse(find('#data').textContent);
const scene = new Scene(data.window);

/** What the user has chosen to see. The timeline adds the times. */
const view = {
  selected: [],
  layers: {tracks: true, uncertainty: true, detections: true, falseAlarms: true, swaps: true},
};

const redraw = () => map.requestDraw();
const trackName = ({
  id,
  colour
}) => [element('span', {className: 'swatch', style: `background: ${colour}`}), `${id} `];
const numberColumn = (title, value, format = formatNumber) =>
    ({title, value, cell: item => [format(value(item))]});

function confidenceCell({confidence: value}) {
  const meter =
      value == null ? '' : element('meter', {value, low: 0.5, high: DOUBTFUL, optimum: 1});
  return [meter, formatConfidence(value)];
}

const trackTable = new Table(
    find('#tracks .table'),
    [
      {title: 'Track', value: track => track.id, cell: trackName},
      {title: 'Confidence', value: track => track.confidence, cell: confidenceCell},
      numberColumn('Seen', track => track.seen),
      numberColumn('Starts', track => track.start - scene.start, time => `+${formatNumber(time)}`),
      numberColumn('Lasts', track => track.end - track.start),
      numberColumn('Gain', track => track.logGain, d3.format('.1f')),
    ],
    {
      sortBy: 0,
      isSelected: track => view.selected.includes(track),
      onChoose(track) {
        if (view.selected.length === 1 && view.selected[0] === track) return select([]);
        select([track]);
        if (view.now < track.start || view.from > track.end) timeline.seek(track.end);
        map.fit(scene.outline(track.points), 0.6);
      },
    });

const swapTable = new Table(
    find('#swaps .table'),
    [
      {
        title: 'Tracks',
        value: swap => swap.tracks[0]?.id,
        cell: swap => swap.tracks.flatMap(trackName)
      },
      numberColumn('Time', swap => swap.time, time => scene.timeText(time)),
      numberColumn('Credibility', swap => swap.credibility, value => value.toFixed(3)),
    ],
    {
      sortBy: 2,
      descending: true,
      isSelected: swap =>
          swap.tracks.length === 2 && swap.tracks.every(track => view.selected.includes(track)),
      onChoose(swap) {
        select(swap.tracks);
        if (!view.whole) timeline.seek(swap.time);
        const near = swap.tracks.flatMap(({points}) => {
          const index = byTime.left(points, swap.time);
          return points.slice(Math.max(0, index - 6), index + 6);
        });
        map.fit([swap, ...scene.outline(near)], 0.6);
      },
    });

function select(tracks) {
  view.selected = tracks;
  trackTable.showSelection();
  swapTable.showSelection();
  showSelected(scene, tracks);
  redraw();
}

function showTracks(tracks) {
  // Ids change from one revision to the next, so a selection follows its detections.
  const anchors = view.selected.map(
      ({points, seen}) => points.filter(point => point.detection)[seen >> 1].detection);
  scene.setTracks(tracks);
  trackTable.setItems(scene.tracks);
  swapTable.setItems(scene.swaps);
  find('#swaps').hidden = !scene.swaps.length;
  showTotals(scene);
  for (const show of [showWarnings, showGain, showModel]) show(scene.result);
  select(anchors.map(detection => detection.track).filter(Boolean));
}

document.title = `${data.title} – Hindsight`;
find('#title').textContent = data.title;
showTotals(scene);
addLayers(scene, view, redraw);
const map = new MapView(scene, view);
const timeline = new Timeline(scene, view, redraw);
addTooltip(scene, view, map, select);
document.addEventListener('keydown', event => event.key === 'Escape' && select([]));
if (data.tracks)
  showTracks(data.tracks);
else
  followWindow(showTracks);

// The lists of tracks, of possible swaps, and of the places where a track's identity is in doubt.

const trackName = ({
  id,
  colour
}) => [element('span', {className: 'swatch', style: `background: ${colour}`}), `${id} `];
const numberColumn = (title, value, format = formatNumber) =>
    ({title, value, cell: item => [format(value(item))]});

function confidenceColumn(title, hint, value) {
  const meter = item =>
      element('meter', {value: value(item), low: 0.5, high: DOUBTFUL, optimum: 1});
  const cell = item => [value(item) == null ? '' : meter(item), formatConfidence(value(item))];
  return {title, hint, value, cell};
}

class Lists {
  /**
   * `showTrack` and `showPlace` are called with the track, or the swap or doubt, that is chosen.
   */
  constructor(scene, view, showTrack, showPlace) {
    Object.assign(this, {scene, view});
    const named = track =>
        [...trackName(track),
         element('span', {className: 'label', title: track.label}, track.label)];
    this.tracks = new Table(
        find('#tracks .table'),
        [
          {title: 'Track', value: track => track.id, cell: named},
          confidenceColumn('Exists', 'That it is a real object', track => track.confidence),
          confidenceColumn(
              'Identity', 'That it ends on the object that it began on',
              track => track.identityConfidence),
          numberColumn('Seen', track => track.seen),
          numberColumn(
              'Starts', track => track.start - scene.start, time => `+${formatNumber(time)}`),
          numberColumn('Lasts', track => track.end - track.start),
          numberColumn('Gain', track => track.logGain, d3.format('.0f')),
        ],
        {sortBy: 0, isSelected: track => view.selected.includes(track), onChoose: showTrack});
    const placeTable = (selector, first, last, isSelected) => {
      const time = numberColumn('Time', place => place.time, value => scene.timeText(value));
      const options = {sortBy: 2, descending: true, isSelected, onChoose: showPlace};
      return new Table(find(selector), [first, time, last], options);
    };
    const share = (title, value) => numberColumn(title, value, number => number.toFixed(3));
    this.swaps = placeTable(
        '#swaps .table', {
          title: 'Tracks',
          value: swap => swap.tracks[0]?.id,
          cell: swap => swap.tracks.flatMap(trackName)
        },
        share('Credibility', swap => swap.credibility),
        ({tracks}) => tracks.length === 2 && tracks.every(track => view.selected.includes(track)));
    this.doubts = placeTable(
        '#doubts .table', {
          title: 'The object may have',
          value: doubt => doubt.otherId,
          cell: ({otherId}) => [otherId == null ? 'ended' : `gone on as track ${otherId}`]
        },
        share('Probability', doubt => doubt.probability), () => false);
    find('#search').oninput = () => this.showMatches();
  }

  showMatches() {
    const wanted = find('#search').value.trim().toLowerCase();
    this.tracks.setItems(this.scene.tracks.filter(
        ({id, label}) => String(id) === wanted || label.toLowerCase().includes(wanted)));
  }

  showResult() {
    const {tracks, swaps} = this.scene;
    find('#search').hidden = !tracks.some(track => track.label) && !find('#search').value;
    this.showMatches();
    this.swaps.setItems(swaps);
    find('#swaps').hidden = !swaps.length;
  }

  showSelection() {
    this.tracks.showSelection();
    this.swaps.showSelection();
    const [first] = this.view.selected;
    find('#doubts').hidden = !first?.doubts.length;
    find('#doubts summary').textContent = `Where track ${first?.id}'s identity is in doubt`;
    this.doubts.setItems(first?.doubts ?? []);
  }
}

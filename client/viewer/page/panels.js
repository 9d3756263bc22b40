// Everything beside the map: totals, layers, warnings, the log gain and a track's details.

function showTotals({all, times, tracks, result, isFeed}) {
  const totals =
      [['time stamps', formatCount(times.length)], ['detections', formatCount(all.length)]];
  if (result) {
    const {stop_reason: reason = 'running', seconds = 0} = result.summary ?? {};
    totals.push(
        ['tracks', formatCount(tracks.length)],
        ['false alarms', formatCount(d3.sum(all, ({track}) => track ? 0 : 1))]);
    const gain = result.provisional ? 'log gain, provisional' : 'log gain';
    if (!isFeed) {
      totals.push(
          [gain, d3.format(',.1f')(result.log_gain ?? 0)],
          ['search', `${inWords(reason)}, ${formatNumber(seconds, 2)} s`]);
    }
  }
  find('#totals').replaceChildren(...totals.map(([name, value]) => {
    return element('div', {}, element('dt', {}, name), element('dd', {}, value));
  }));
}

/** Adds an entry to the legend, which turns `owner[key]` off and on. */
function addSwitch(owner, key, symbol, colour, name, onChange) {
  const box = element('input', {type: 'checkbox', name: key, checked: owner[key] = true});
  box.onchange = () => {
    owner[key] = box.checked;
    onChange();
  };
  const label = element('label', {}, box, element('i', {style: `color: ${colour}`}, symbol), name);
  return find('#layers').appendChild(label);
}

function addLayers(scene, {layers}, onChange, onOffsets) {
  const add = (...entry) => addSwitch(...entry, onChange);
  const [blue] = TRACK_COLOURS;
  add(layers, 'tracks', '━', blue, `tracks (dashed below ${DOUBTFUL})`);
  add(layers, 'uncertainty', '◯', blue, '95% ellipses');
  add(layers, 'detections', '•', blue, 'their detections');
  add(layers, 'falseAlarms', '×', SENSOR_COLOURS[0], 'false alarms');
  if (scene.bearings.length) add(layers, 'bearings', '╱', blue, 'bearings');
  add(layers, 'swaps', '◇', DOUBT_COLOUR, 'possible swaps');
  add(layers, 'doubts', '▼', DOUBT_COLOUR, 'identity in doubt');
  addSwitch(layers, 'offsets', '', blue, 'sensor offsets removed', onOffsets).hidden = true;
  if (scene.isFeed) add(layers, 'provisional', '─', blue, 'provisional (thin)');
  addSensorSwitches(scene, onChange);
}

/** For those that have none yet. A lone sensor needs none. */
function addSensorSwitches({sensors}, onChange) {
  if (sensors.size < 2) return;
  for (const sensor of sensors.values())
    sensor.entry ??=
        addSwitch(sensor, 'shown', '×', sensor.colour, sensor.name || 'unnamed', onChange);
}

function showWarnings({warnings = []}) {
  find('#warnings').hidden = !warnings.length;
  find('#warnings ul').replaceChildren(...warnings.map(text => element('li', {}, text)));
}

function showGain({summary = {}, log_gain: gain = 0}) {
  const samples =
      (summary.history ?? []).map(sample => [sample.seconds ?? 0, sample.log_gain ?? 0]);
  samples.push([summary.seconds ?? 0, Math.max(gain, samples.at(-1)?.[1] ?? gain)]);
  const options =
      {xTitle: 'seconds', yTitle: 'best log gain', colour: TRACK_COLOURS[0], steps: true};
  find('#gain div').replaceChildren(lineChart(samples, options));
}

function showSelected({frame, start}, [track, ...others]) {
  find('#selected').hidden = !track || others.length > 0;
  if (!track) return;
  const chart = (yTitle, valueOf, range) => {
    const known = track.points.filter(point => valueOf(point) != null);
    const samples = known.map(point => [point.time - start, valueOf(point)]);
    const xTitle = 'time since the window began';
    const options = {xTitle, yTitle, colour: track.colour, range, height: 90};
    return samples.length ? lineChart(samples, options) : '';
  };
  const charts = [
    chart(frame.geodetic ? 'speed, m/s' : 'speed', speedOf, [0, d3.max(track.points, speedOf)]),
    chart(frame.geodetic ? 'altitude, m' : 'z', point => frame.boxes ? null : point.position[2]),
    chart('link confidence', point => point.link, [0, 1]),
  ];
  find('#selected summary').textContent = `Track ${track.id}`;
  const further = d3.sum(track.points, point => point.others?.length ?? 0);
  const facts = pairList([
    ['identity', track.identity],
    ['class', track.classLabel],
    ['extent', track.extent == null ? null : frame.length(track.extent)],
    ['further detections', further ? formatCount(further) : null],
  ]);
  find('#selected div').replaceChildren(facts, ...charts);
}

// One coordinate against time, for whatever the map has in view. Tracks that cross on the map at
// different times come apart here.

const PLOT_MARGIN = {
  left: 78,
  right: 14,
  top: 8,
  bottom: 22
};

/** What can be plotted: {name, of(point or detection), tick(value, step), down}. */
function plotAxes({frame, detections, bearings}) {
  const along = (name, index) => ({
    name,
    of: ({position}) => position?.[index],
    tick: formatToStep,
  });
  const onPlane = (name, index, down) => ({
    name,
    down,
    of: ({x, y}) => x === undefined ? undefined : frame.fromPlane(x, y)[index],
    tick: (value, step) => frame.tick(index, value, step),
  });
  const axes = frame.geodetic ? [onPlane('longitude', 1), onPlane('latitude', 0)] :
                                [onPlane('x', 0), onPlane('y', 1, frame.yDown)];
  if (frame.geodetic) {
    const [{of}, middle] = [axes[0], frame.fromPlane(0, 0)[1]];
    axes[0].of = item => middle + wrapDegrees(of(item) - middle);
  }
  if (frame.boxes) axes.push(along('height', 3));
  if (!frame.boxes && detections.some(({position}) => position.length > 2))
    axes.push(along(frame.geodetic ? 'altitude' : 'z', 2));
  if (bearings.length) {
    const of = item => item.position ? undefined : wrapDegrees(azimuthOf(item) - 180) + 180;
    axes.push({name: 'bearing', of, tick: (value, step) => `${formatToStep(value, step)}°`});
  }
  return axes;
}

class TimePlot {
  constructor(scene, view, map, {select, seek}) {
    Object.assign(this, {scene, view, map, node: find('#plot'), axes: plotAxes(scene), marks: []});
    this.time = d3.scale.linear().domain(this.span);
    this.zoom = d3.behavior.zoom().scaleExtent([1, 1e6]).on('zoom', () => this.requestDraw());
    d3.select(this.node).call(this.zoom);
    find('#plot-axis').append(...this.axes.map(({name}) => new Option(name)));
    find('#plot-axis').onchange = () => this.requestDraw();
    find('#show-plot').onclick = ({target}) => {
      this.node.hidden = !this.node.hidden;
      find('#plot-axis').disabled = this.node.hidden;
      target.setAttribute('aria-pressed', !this.node.hidden);
      this.requestDraw();
    };
    const under = event => this.pick(event.offsetX, event.offsetY);
    addTooltip(this.node, under, found => describe(found, scene, map.camera), select);
    this.node.addEventListener('click', event => {
      if (!event.defaultPrevented && !view.whole) seek(this.time.invert(event.offsetX));
    });
  }

  get span() {
    const {start, end} = this.scene;
    return [start, Math.max(end, start + 1e-6)];
  }

  /** Follows the map. A change of time alone moves only the cursor. */
  update() {
    const {scene, view, map: {camera}} = this;
    const state = [
      ...Object.values(camera), ...Object.values(view.layers), view.selected, scene.result,
      ...[...scene.sensors.values()].map(sensor => sensor.shown)
    ];
    const same = state.every((value, index) => value === this.state?.[index]);
    this.state = state;
    if (same) return this.placeCursor();
    clearTimeout(this.pause);
    if (this.marks.length < MOST_SYMBOLS) return this.draw();
    this.pause = setTimeout(() => this.draw(), GESTURE_PAUSE_MS);
  }

  requestDraw() {
    this.frameRequest ??= requestAnimationFrame(() => {
      this.frameRequest = null;
      this.draw();
    });
  }

  placeCursor() {
    const x = this.time(this.view.now);
    const cursor = find('#plot-cursor');
    cursor.hidden = this.view.whole || x < PLOT_MARGIN.left - 1;
    cursor.style.left = `${x}px`;
  }

  /** Sets the times in view from the gestures so far, and keeps them within the window. */
  layOutTime(width) {
    const [left, right] = [PLOT_MARGIN.left, width - PLOT_MARGIN.right];
    const scale = this.zoom.scale();
    const shift =
        Math.min(left * (1 - scale), Math.max(right * (1 - scale), this.zoom.translate()[0]));
    this.zoom.translate([shift, 0]);
    const whole = d3.scale.linear().domain([left, right]).range(this.span);
    this.time.range([left, right]).domain([left, right].map(x => whole((x - shift) / scale)));
  }

  /** Marks {x, value, item} for those of the items that are in view, and null for the others. */
  marksOf(items, axis) {
    const {camera} = this.map;
    return items.map(item => {
      const value = item.position && !camera.sees(item.x, item.y) ? NaN : axis.of(item);
      return Number.isFinite(value) ? {x: this.time(item.time), value, item, track: item.track} :
                                      null;
    });
  }

  draw() {
    if (this.node.hidden) return;
    const {scene, view, node} = this;
    // Marks are in pixels, and this lets the code that draws the map draw them.
    const camera = new Camera(node.clientWidth, node.clientHeight, 1, [0, 0]);
    const context = clearedContext(find('#plot canvas'), camera.width, camera.height);
    const axis = this.axes[find('#plot-axis').selectedIndex];
    this.layOutTime(camera.width);
    const [left, right] = this.time.range();
    const inSpan = mark => mark && mark.x >= left - 1 && mark.x <= right + 1;
    const detections = axis.name === 'bearing' ? scene.bearings : scene.detections;
    const dots = this.marksOf(detections.filter(item => isShown(item, view)), axis).filter(inSpan);
    const tracks = view.layers.tracks ? scene.tracks : [];
    const lines = tracks.map(track => this.marksOf(track.points, axis));
    const doubts = this.marksOf(doubtsOf(scene, view), axis).filter(inSpan);
    const points = lines.flat().filter(inSpan);
    this.marks = [...doubts, ...points, ...dots];

    const [low = 0, high = 1] = d3.extent(this.marks, mark => mark.value);
    const spare = 0.04 * (high - low) || 0.5;
    const ends = [camera.height - PLOT_MARGIN.bottom, PLOT_MARGIN.top];
    const y = d3.scale.linear()
                  .domain([low - spare, high + spare])
                  .range(axis.down ? ends.reverse() : ends);
    for (const list of [dots, doubts, ...lines]) {
      for (const mark of list) {
        if (mark) mark.y = y(mark.value);
      }
    }
    drawDots(
        context, groupByColour(dots, ({item}) => detectionColour(item, view)), camera, null, 1.3);
    context.save();
    context.clip(new Path2D(`M${left - 3} 0H${right + 3}V${camera.height}H${left - 3}Z`));
    tracks.forEach((track, index) => this.drawLine(context, camera, track, lines[index]));
    context.restore();
    for (const mark of doubts) drawDoubtMark(context, mark.x, mark.y, mark.item.probability);
    this.drawAxes(context, camera, axis, y);
    this.placeCursor();
  }

  /** The line breaks where the track leaves the map's view, or has a gap. */
  drawLine(context, camera, track, marks) {
    const dimmed = isDimmed(track, this.view);
    const lineWidth = dimmed || this.scene.tracks.length > MOST_DETAILED_TRACKS ? 1 : 1.5;
    Object.assign(context, {strokeStyle: track.colour, globalAlpha: dimmed ? 0.2 : 1, lineWidth});
    for (const run of splitBefore(
             marks, (mark, i) => !mark || !marks[i - 1] || mark.item.afterGap)) {
      if (run[0]) strokeLine(context, camera, run);
    }
  }

  drawAxes(context, {height}, axis, y) {
    const {scene, time} = this;
    const [left, right] = time.range();
    const bottom = height - PLOT_MARGIN.bottom;
    Object.assign(context, {strokeStyle: GRID_COLOUR, fillStyle: '#667085', lineWidth: 1});
    const values = y.ticks(height / 40);
    context.textAlign = 'right';
    for (const value of values) {
      context.stroke(new Path2D(`M${left} ${y(value)}H${right}`));
      context.fillText(axis.tick(value, values[1] - values[0] || 1), left - 6, y(value) + 4);
    }
    context.textAlign = 'center';
    for (const [value, text] of scene.timeTicks(time.domain(), (right - left) / GRID_SPACING)) {
      context.stroke(new Path2D(`M${time(value)} ${PLOT_MARGIN.top}V${bottom}`));
      context.fillText(text, time(value), bottom + 14);
    }
  }

  pick(x, y) {
    let [least, best] = [PICK_PIXELS ** 2, null];
    for (const mark of this.marks) {
      const distance = (mark.x - x) ** 2 + (mark.y - y) ** 2;
      if (distance < least) [least, best] = [distance, mark.item];
    }
    return best && {[best.sensor ? 'detection' : best.covariance ? 'point' : 'doubt']: best};
  }
}

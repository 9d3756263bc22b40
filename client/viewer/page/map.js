// The map: pan, zoom, and when to draw what.

/**
 * A picture that took more work is only slid and stretched during a gesture, and redrawn after it.
 */
const MOST_WORK_IN_A_GESTURE = 4000;
const GESTURE_PAUSE_MS = 150;

/** Looks at the plane. `origin` is the point of it at the top left corner of the screen. */
class Camera {
  constructor(width, height, scale, origin) {
    Object.assign(this, {width, height, scale, left: origin[0], top: origin[1]});
    [this.right, this.bottom] = this.toPlane(width, height);
  }
  screenX(x) {
    return (x - this.left) * this.scale;
  }
  screenY(y) {
    return (y - this.top) * this.scale;
  }
  toScreen(x, y) {
    return [this.screenX(x), this.screenY(y)];
  }
  toPlane(x, y) {
    return [this.left + x / this.scale, this.top + y / this.scale];
  }

  sees(x, y, marginPixels = 4) {
    const margin = marginPixels / this.scale;
    return x > this.left - margin && x < this.right + margin && y > this.top - margin &&
        y < this.bottom + margin;
  }

  overlaps({left, right, top, bottom}) {
    return left <= this.right && right >= this.left && top <= this.bottom && bottom >= this.top;
  }
}

/** A canvas's context, cleared, that takes CSS pixels. */
function clearedContext(canvas, ...size) {
  const [width, height] = size.map(length => Math.max(1, Math.round(length * devicePixelRatio)));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
  const context = canvas.getContext('2d');
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, ...size);
  context.font = '11px system-ui, sans-serif';
  return context;
}

class MapView {
  constructor(scene, view, onDraw) {
    Object.assign(
        this,
        {scene, view, onDraw, included: [], node: find('#map'), zoom: d3.behavior.zoom(), work: 0});
    d3.select(this.node).call(this.zoom.on('zoom', () => {
      this.followsScene = false;
      this.requestDraw(true);
    }));
    this.addTools();
    new ResizeObserver(() => this.onResize()).observe(this.node);
  }

  addFitButtons() {
    const {scene} = this;
    const routes = [...scene.sensors.values()].flatMap(sensor => sensor.path);
    const usual = withoutStrays(scene.detections);
    const showing = items => () => this.fit(scene.outline(items).concat(routes, this.included));
    find('#fit').onclick = () => {
      showing(usual)();
      this.followsScene = true;
    };
    Object.assign(find('#fit-all'), {
      onclick: showing(scene.detections),
      hidden: usual.length === scene.detections.length,
      textContent: `Fit with ${formatCount(scene.detections.length - usual.length)} far off`,
    });
    return usual;
  }

  /** Keeps a feed's detections in view, until the user chooses a view. */
  showNewScans() {
    const {camera} = this;
    const isOutside = this.addFitButtons().some(({x, y}) => !camera.sees(x, y));
    if (this.followsScene && isOutside) find('#fit').click();
  }

  addTools() {
    find('#zoom-in').onclick = () => this.moveBy(0, 0, 2);
    find('#zoom-out').onclick = () => this.moveBy(0, 0, 0.5);
    const keys = {
      ArrowLeft: [-60, 0, 1],
      ArrowRight: [60, 0, 1],
      ArrowUp: [0, -60, 1],
      ArrowDown: [0, 60, 1],
      '+': [0, 0, 2],
      '-': [0, 0, 0.5]
    };
    this.node.onkeydown = event => keys[event.key] && this.moveBy(...keys[event.key]);
    this.addFitButtons();
    find('#fit').click();
    this.zoom.scaleExtent([this.zoom.scale() * 1e-6, this.zoom.scale() * 1e6]);
  }

  /** Makes these points part of the whole scene, and shows that. */
  include(points) {
    this.included = this.included.concat(points);
    find('#fit').click();
  }

  get camera() {
    const scale = this.zoom.scale();
    return new Camera(...this.size, scale, this.zoom.translate().map(shift => -shift / scale));
  }

  lookAt([x, y], scale) {
    this.size = [this.node.clientWidth, this.node.clientHeight];
    this.followsScene = false;
    // D3 keeps the scale within its limits.
    const kept = this.zoom.scale(scale).scale();
    this.zoom.translate([this.size[0] / 2 - x * kept, this.size[1] / 2 - y * kept]);
    this.requestDraw();
  }

  moveBy(right, down, factor) {
    const {camera} = this;
    this.lookAt(
        camera.toPlane(camera.width / 2 + right, camera.height / 2 + down), camera.scale * factor);
  }

  onResize() {
    const {size: [width, height], followsScene} = this;
    this.moveBy(
        0, 0, Math.min(this.node.clientWidth / width, this.node.clientHeight / height) || 1);
    this.followsScene = followsScene;
  }

  /** `share` is how much of the map the points may fill. */
  fit(points, share = 0.9) {
    const {left, right, top, bottom} = boundsOf(points);
    const unitsPerPixel =
        Math.max((right - left) / this.node.clientWidth, (bottom - top) / this.node.clientHeight);
    const scale = unitsPerPixel > 0 ? share / unitsPerPixel : this.zoom.scale();
    this.lookAt([(left + right) / 2, (top + bottom) / 2], scale);
  }

  requestDraw(inGesture = false) {
    this.outdated ||= !inGesture;
    this.frameRequest ??= requestAnimationFrame(() => {
      this.frameRequest = null;
      this.draw();
    });
  }

  draw() {
    const {scene, view, camera, drawnWith} = this;
    const ground = clearedContext(find('#grid'), ...this.size);
    for (const layer of view.backgrounds) {
      if (layer.shown) layer.draw(ground, camera, view);
    }
    drawGrid(ground, camera, scene.frame);
    drawScaleBar(ground, camera, scene.frame);
    clearTimeout(this.pause);
    if (!this.outdated && this.work > MOST_WORK_IN_A_GESTURE) {
      const [x, y] = camera.toScreen(drawnWith.left, drawnWith.top);
      find('#picture').style.transform =
          `translate(${x}px, ${y}px) scale(${camera.scale / drawnWith.scale})`;
      this.pause = setTimeout(() => this.requestDraw(), GESTURE_PAUSE_MS);
      return;
    }
    const context = clearedContext(find('#picture'), ...this.size);
    context.canvas.style.transform = '';
    this.work = drawDetections(context, scene, view, camera);
    drawBearings(context, scene, view, camera);
    this.work += drawTracks(context, scene, view, camera);
    drawSensors(context, scene, view, camera);
    drawSwaps(context, scene, view, camera);
    drawDoubts(context, scene, view, camera);
    drawDoubtfulLinks(context, scene, view, camera);
    Object.assign(this, {outdated: false, drawnWith: camera});
    this.onDraw();
  }
}

// A video behind the tracks, kept at the time that the map shows.

/** Assumed where the file does not say. */
const USUAL_FRAME_RATE = 30;

const LATE_FRAME_MS = 500;

class Video {
  /** `onFrame` is called whenever another frame can be drawn. */
  static async open(file, place, scene, onFrame) {
    const node =
        element('video', {muted: true, playsInline: true, preload: 'auto', onseeked: onFrame});
    await new Promise((resolve, reject) => {
      const refuse = () => reject(new Error('this browser cannot play it; try H.264, VP9 or AV1'));
      const onloadeddata = () => node.videoWidth ? resolve() : refuse();
      Object.assign(node, {onloadeddata, onerror: refuse, src: URL.createObjectURL(file)});
    });
    return new Video(node, await frameRateOf(file), place, scene, onFrame);
  }

  /** Whole times are taken as frame numbers, from 1 unless there is a 0, and others as seconds. */
  constructor(node, frameRate, place, scene, onFrame) {
    Object.assign(this, {node, onFrame});
    this.picture = new Picture(node, node.videoWidth, node.videoHeight, place, scene.frame);
    this.corners = this.picture.corners;
    const frames = scene.times.every(Number.isInteger) && scene.end < 1e8;
    this.period = 1 / (frameRate ?? ((frames && place.rate) || USUAL_FRAME_RATE));
    this.rate = place.rate ?? (frames ? 1 / this.period : 1);
    this.isRateGuessed = frames && !frameRate && !place.rate;
    const fromZero = frames ? scene.start === 0 : scene.start < node.duration;
    this.start = place.start ?? (fromZero ? 0 : frames ? 1 : scene.start);
  }

  /** Of the middle of the frame at one of the window's times. */
  secondsAt(time) {
    return this.period / 2 + (time - this.start) / this.rate;
  }

  covers(time) {
    const seconds = this.secondsAt(time);
    return seconds >= 0 && seconds <= this.node.duration;
  }

  seek(time) {
    if (!this.covers(time)) return;
    this.node.currentTime = this.secondsAt(time);
    // A seek can end before its frame is there to draw, and not every frame is announced.
    clearTimeout(this.lateDraw);
    this.lateDraw = setTimeout(this.onFrame, LATE_FRAME_MS);
    this.node.requestVideoFrameCallback?.(this.onFrame);
  }

  /** Calls `onTime` with the window's time as each frame is presented, and then `onEnd`. */
  play(from, pace, onTime, onEnd) {
    const {node} = this;
    const show = seconds => {
      if (!node.seeking) onTime(this.start + (seconds + this.period / 2) * this.rate);
      if (!node.paused) next();
    };
    const next = () => {
      if (node.requestVideoFrameCallback) {
        const id = node.requestVideoFrameCallback((_, {mediaTime}) => show(mediaTime));
        this.cancel = () => node.cancelVideoFrameCallback(id);
      } else {
        const id = requestAnimationFrame(() => show(node.currentTime - this.period / 2));
        this.cancel = () => cancelAnimationFrame(id);
      }
    };
    this.seek(from);
    Object.assign(node, {playbackRate: pace, onended: onEnd});
    // A pause that comes first rejects the promise.
    node.play().catch(() => {});
    next();
  }

  pause() {
    this.cancel?.();
    this.node.pause();
  }

  draw(context, camera, view) {
    if (this.covers(view.now)) this.picture.draw(context, camera);
  }
}

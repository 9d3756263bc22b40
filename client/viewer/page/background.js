// Loads what lies behind the tracks, from the page's own data or from files that the user opens.

function embeddedFile({name, type, base64}) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return new File([bytes], name, {type});
}

const isPicture = ({type}) => /^(image|video)\//.test(type);

async function openBackground(file, place, scene, onFrame) {
  if (!isPicture(file)) return new Shapes(JSON.parse(await file.text()), scene.frame);
  if (file.type.startsWith('video')) return Video.open(file, place, scene, onFrame);
  const image = element('img', {src: URL.createObjectURL(file)});
  await image.decode();
  return new Picture(image, image.naturalWidth, image.naturalHeight, place, scene.frame);
}

/** Fields that correct when the video starts, and how fast it runs. */
function addVideoFields(video, timeline) {
  const field = (key, name, title, isValid) => {
    const value = Number(video[key].toPrecision(key === 'rate' ? 5 : 15));
    const input = element('input', {type: 'number', name: key, step: 'any', value});
    input.onchange = () => {
      if (isValid(input.valueAsNumber)) video[key] = input.valueAsNumber;
      timeline.seek(timeline.view.now);
    };
    return element('label', {title}, name, input);
  };
  return [
    field('start', 'starts at', 'The window\'s time at the first frame', Number.isFinite),
    field('rate', 'rate', 'The window\'s time in one second of video', rate => rate > 0),
  ];
}

class Backgrounds {
  constructor(scene, view, map, timeline) {
    Object.assign(this, {scene, view, map, timeline});
    const chooser = find('#background-file');
    const addAll = async files => {
      for (const file of [...files]) await this.add(file, {});
    };
    find('#add-background').onclick = () => chooser.click();
    chooser.onchange = () => {
      addAll(chooser.files);
      chooser.value = '';
    };
    document.ondragover = event => event.preventDefault();
    document.ondrop = event => {
      event.preventDefault();
      addAll(event.dataTransfer.files);
    };
  }

  /** A file that cannot be shown gets a line above the warnings. */
  async add(file, place) {
    const {scene, view, map, timeline} = this;
    const redraw = () => map.requestDraw();
    const complain = text => find('#problems').append(element('li', {}, `${file.name} ${text}`));
    let layer;
    try {
      layer = await openBackground(file, place, scene, redraw);
    } catch (error) {
      return complain(`is not shown: ${error.message}`);
    }
    layer.controls = [addSwitch(layer, 'shown', '▦', SHAPE_COLOURS.line, file.name, redraw)];
    if (layer instanceof Video) {
      for (const control of timeline.video?.controls ?? []) control.remove();
      view.backgrounds = view.backgrounds.filter(other => other !== timeline.video);
      const fields = addVideoFields(layer, timeline);
      layer.controls.push(...fields);
      find('#layers').append(...fields);
      timeline.follow(layer);
      if (layer.isRateGuessed) complain('does not state its frame rate: set it below the map');
    }
    view.backgrounds.push(layer);
    if (layer.corners && isInPixels(place)) map.include(layer.corners);
    redraw();
  }
}

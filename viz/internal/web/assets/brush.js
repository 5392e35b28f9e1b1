import { button, element } from './dom.js';

const seedColors = { object: '#ff5a1f', background: '#1f8fff' };

// Brush lets the user add strokes to a painting, with the mouse or the keyboard.
export class Brush {
	constructor(control, painting, changed) {
		this.painting = painting;
		this.changed = changed;
		this.cleared = [];
		const { width, height } = painting;
		this.scale = Math.min(480 / width, 300 / height);
		this.image = element('img', { src: control.image, load: () => this.draw() });
		this.cursor = [Math.floor(width / 2), Math.floor(height / 2)];
		this.canvas = element('canvas', {
			width: Math.max(1, Math.round(2 * width * this.scale)),
			height: Math.max(1, Math.round(2 * height * this.scale)),
			style: `width: ${width * this.scale}px`,
			tabindex: 0,
			'aria-label': `${control.name}: drag to paint, or use the arrow keys, with Shift to paint`,
			pointerdown: (event) => this.press(event),
			pointermove: (event) => this.canvas.hasPointerCapture(event.pointerId) && this.extend(this.locate(event)),
			keydown: (event) => this.key(event),
			focus: () => this.draw(),
			blur: () => this.draw(),
		});
		this.size = element('input', { type: 'range', min: 1, max: Math.min(Math.max(9, Math.round(width / 10)), 200), value: Math.max(1, Math.round(6 / this.scale)) });
		const kinds = Object.entries(seedColors).map(([kind, color]) => {
			const radio = element('input', { type: 'radio', name: control.name, value: kind, style: `accent-color: ${color}` });
			return element('label', {}, radio, ` ${kind}`);
		});
		this.object = kinds[0].firstChild;
		this.object.checked = true;
		const clear = () => {
			if (painting.strokes.length) this.cleared.push(painting.strokes.splice(0));
			this.update();
		};
		const tools = [...kinds, element('label', {}, 'brush ', this.size), button('Undo', 'Take back the last stroke, or Clear (Ctrl+Z)', () => this.undo()), button('Clear', 'Remove all strokes', clear)];
		this.node = element('div', { class: 'brush' }, this.canvas, element('div', { class: 'tools' }, element('b', {}, control.name), ...tools));
	}

	undo() {
		const { strokes } = this.painting;
		if (!strokes.pop()) strokes.push(...(this.cleared.pop() ?? []));
		this.typing = false;
		this.update();
	}

	inside([x, y]) {
		const clamp = (value, size) => Math.min(Math.max(Math.floor(value), 0), size - 1);
		return [clamp(x, this.painting.width), clamp(y, this.painting.height)];
	}

	locate(event) {
		const box = this.canvas.getBoundingClientRect();
		return this.inside([((event.clientX - box.left) / box.width) * this.painting.width, ((event.clientY - box.top) / box.height) * this.painting.height]);
	}

	press(event) {
		if (event.button !== 0) return;
		this.canvas.setPointerCapture(event.pointerId);
		this.typing = false;
		this.begin(this.locate(event));
	}

	key(event) {
		if (event.key === 'z' && (event.ctrlKey || event.metaKey)) this.undo();
		const [dx, dy] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
		if (dx === undefined) return;
		event.preventDefault();
		const stride = Math.ceil(5 / this.scale);
		const to = this.inside([this.cursor[0] + stride * dx, this.cursor[1] + stride * dy]);
		if (event.shiftKey && !this.typing) this.begin(this.cursor);
		this.typing = event.shiftKey;
		if (this.typing) this.extend(to);
		this.cursor = to;
		this.draw();
	}

	begin(point) {
		this.stroke = { object: this.object.checked, size: Number(this.size.value), points: [] };
		this.painting.strokes.push(this.stroke);
		this.extend(point);
	}

	extend(point) {
		if (String(point) === String(this.stroke.points.at(-1))) return;
		this.stroke.points.push(point);
		this.cursor = point;
		this.update();
	}

	update() {
		this.draw();
		this.changed();
	}

	draw() {
		const { canvas, painting } = this;
		const context = canvas.getContext('2d');
		context.setTransform(canvas.width / painting.width, 0, 0, canvas.height / painting.height, 0, 0);
		context.imageSmoothingEnabled = this.scale < 1;
		context.clearRect(0, 0, painting.width, painting.height);
		context.drawImage(this.image, 0, 0, painting.width, painting.height);
		context.lineCap = context.lineJoin = 'round';
		const trace = (points, size, color) => {
			context.beginPath();
			// A line of no length is not drawn, so each stroke begins with a very short one.
			context.moveTo(points[0][0] + 0.49, points[0][1] + 0.5);
			for (const [x, y] of points) context.lineTo(x + 0.5, y + 0.5);
			context.lineWidth = size;
			context.strokeStyle = color;
			context.stroke();
		};
		for (const { points, size, object } of painting.strokes) {
			if (points?.length) trace(points, size, object ? seedColors.object : seedColors.background);
		}
		if (canvas.matches(':focus-visible')) trace([this.cursor], 6 / this.scale, '#00b050');
	}
}

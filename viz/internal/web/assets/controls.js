import { Brush } from './brush.js';
import { Channel } from './channel.js';
import { button, element, mount } from './dom.js';

function slider({ name, kind, low, high }, numbers, changed) {
	const notches = kind === 'whole' ? high - low : 200;
	const [warp, unwarp] = kind === 'log' ? [Math.log, Math.exp] : [Number, Number];
	const range = element('input', { type: 'range', min: 0, max: notches, 'aria-label': name });
	const box = element('input', { type: 'number', min: low, max: high, step: kind === 'whole' ? 1 : 'any', 'aria-label': `${name}, typed` });
	const notchOf = (value) => (notches * (warp(value) - warp(low))) / (warp(high) - warp(low));
	const set = (value) => {
		box.value = numbers[name] = Math.min(Math.max(kind === 'whole' ? Math.round(value) : value, low), high);
		range.setAttribute('aria-valuetext', box.value);
		changed();
	};
	range.addEventListener('input', () => {
		const notch = Number(range.value);
		const exact = unwarp(warp(low) + (notch / notches) * (warp(high) - warp(low)));
		// The shortest number that stands for this notch.
		let digits = 1;
		while (digits < 17 && Math.abs(notchOf(Number(exact.toPrecision(digits))) - notch) >= 0.5) digits++;
		set({ 0: low, [notches]: high }[notch] ?? Number(exact.toPrecision(digits)));
	});
	const typed = () => {
		set(Number.isNaN(box.valueAsNumber) ? numbers[name] : box.valueAsNumber);
		range.value = notchOf(numbers[name]);
	};
	box.addEventListener('change', typed);
	// JupyterLab cancels what Enter would do.
	box.addEventListener('keydown', (event) => event.key === 'Enter' && typed());
	box.value = numbers[name];
	range.value = notchOf(numbers[name]);
	return [element('span', {}, name), element('div', { class: 'toolbar' }, range, box)];
}

function choice({ name, options }, choices, changed) {
	const select = element('select', { 'aria-label': name }, ...options.map((option) => element('option', { value: option }, option)));
	select.value = choices[name];
	select.addEventListener('change', () => {
		choices[name] = select.value;
		changed();
	});
	return [element('span', {}, name), element('div', {}, select)];
}

const notes = {
	waiting: 'Waiting for the cell. If it has ended, run it again.',
	connected: '',
	unreachable: 'The controls work only in JupyterLab. The figure is drawn once, with the saved values.',
	closed: 'Not connected to the cell. Run it again: the strokes are kept.',
};

export function start(host, { data, css }) {
	const { values, controls, file } = data;
	const form = element('fieldset', { disabled: '' });
	const note = element('div', { class: 'note' });
	const show = (state) => {
		form.disabled = form.inert = state !== 'connected' || channel.action === 'done';
		note.textContent = notes[state];
	};
	const channel = new Channel(data, show);
	const changed = () => channel.sendSoon();
	const rows = controls
		.filter(({ kind }) => kind !== 'seeds')
		.flatMap((control) => (control.kind === 'choice' ? choice(control, values.choices, changed) : slider(control, values.numbers, changed)));
	const brushes = controls.filter(({ kind }) => kind === 'seeds').map((control) => new Brush(control, values.seeds[control.key], changed).node);
	const buttons = element(
		'div',
		{ class: 'toolbar buttons' },
		file ? button('Save', `Write these settings to ${file}`, () => channel.send('save')) : '',
		button('Done', 'Draw for the last time, and let the cell go on', () => {
			channel.send('done');
			show(channel.state);
		}),
	);
	form.append(...brushes, element('div', { class: 'rows' }, ...rows, buttons));
	// JupyterLab would take the focus for the cell, and the keys with it.
	form.addEventListener('mousedown', (event) => event.stopPropagation());
	mount(host, css, form, note);
	show(channel.state);

	// The cell ends if it hears nothing, or if its notebook is closed.
	let [ticks, absent] = [0, 0];
	const heartbeat = setInterval(() => {
		absent = host.isConnected ? 0 : absent + 1;
		if (absent > 8) channel.send('leave');
		else if (channel.state === 'waiting' || ticks % 4 === 0) channel.send();
		if (absent > 12 || (++ticks > 240 && channel.state === 'waiting')) channel.socket?.close();
		if (!['waiting', 'connected'].includes(channel.state)) clearInterval(heartbeat);
	}, 250);
}

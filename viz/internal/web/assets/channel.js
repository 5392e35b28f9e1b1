// Channel carries the controls' state to the cell. It speaks GoNB's protocol on a socket of its
// own: a page has only one of GoNB's, which a second notebook takes over, and which knows
// neither HTTPS nor a path prefix.
export class Channel {
	// changed is called with 'waiting', 'connected', 'unreachable' or 'closed'.
	constructor({ kernel, address, formID, values }, changed) {
		Object.assign(this, { kernel, address, formID, values, changed, sequence: 0, posted: 0, action: '', state: 'waiting' });
		// The same for each form of this page, and another after a reload.
		this.page = String(performance.timeOrigin);
		this.session = `lsalab-${Math.random().toString(36).slice(2)}`;
		try {
			const { baseUrl, wsUrl, token, appendToken } = JSON.parse(document.getElementById('jupyter-config-data').textContent);
			const url = new URL(`${(wsUrl || baseUrl).replace(/\/$/, '')}/api/kernels/${kernel}/channels`, location.href);
			url.protocol = url.protocol.replace('http', 'ws');
			url.searchParams.set('session_id', this.session);
			if (token && String(appendToken) === 'true') url.searchParams.set('token', token);
			this.socket = new WebSocket(url);
		} catch {
			this.become('unreachable');
			return;
		}
		this.socket.onopen = () => this.open();
		this.socket.onclose = () => this.become('closed');
		this.socket.onmessage = ({ data }) => typeof data === 'string' && this.hear(JSON.parse(data));
		addEventListener('pagehide', () => this.send('leave'));
	}

	open() {
		this.post('comm_open', { comm_id: this.session, target_name: 'gonb_comm', kernel_id: this.kernel, data: {} });
	}

	become(state) {
		this.state = state;
		this.changed(state);
	}

	hear({ msg_type: type, content }) {
		if (type === 'comm_msg' && content.data?.address === '#comm_open_ack') {
			// The kernel listens only to the connection that was opened last, whoever opened it.
			this.comm = content.comm_id;
			this.send();
		} else if (content.transient?.display_id?.startsWith('gonb_websocket_') && content.data['text/html']) {
			// The kernel has dropped its connection, perhaps ours, and its own script may fail to open another.
			this.open();
		} else if (content.metadata?.lsalab === this.address + this.page) {
			this.become('connected');
		} else if (type === 'update_display_data' && content.transient.display_id === this.formID) {
			this.socket.close();
		}
	}

	post(type, content) {
		const header = { msg_id: `${this.session}-${++this.posted}`, msg_type: type, session: this.session, username: '', version: '5.3' };
		if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify({ channel: 'shell', header, parent_header: {}, metadata: {}, content }));
	}

	// An action is repeated until the form closes, since the kernel may drop a message.
	send(action = this.action) {
		this.timer = clearTimeout(this.timer);
		this.action = action === 'save' ? '' : action;
		// The clock keeps the order when a new form replaces this one.
		this.sequence = Math.max(this.sequence + 1, Date.now());
		const value = JSON.stringify({ page: this.page, sequence: this.sequence, values: this.values, action, waiting: this.state === 'waiting' });
		if (this.comm) this.post('comm_msg', { comm_id: this.comm, data: { address: this.address, value } });
	}

	// The kernel drops messages that come too fast.
	sendSoon() {
		this.timer ??= setTimeout(() => this.send(), 60);
	}
}

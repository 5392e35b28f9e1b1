"""Jupyter's settings under scripts/lab.sh.

The server keeps a journal of the cells that JupyterLab sends to each kernel, for package
internal/provenance. GoNB drops the cell's id, and never hears that a notebook is renamed.
"""
import asyncio
import datetime
import json
import os

from jupyter_server.services.kernels.connection.base import deserialize_msg_from_ws_v1
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection


class JournallingConnection(ZMQChannelsWebsocketConnection):
    def handle_incoming_message(self, incoming_msg):
        super().handle_incoming_message(incoming_msg)
        if self.subprotocol == "v1.kernel.websocket.jupyter.org":
            header, _, metadata, content = map(json.loads, deserialize_msg_from_ws_v1(incoming_msg)[1][:4])
        elif isinstance(incoming_msg, str):
            message = json.loads(incoming_msg)
            header, metadata, content = message["header"], message.get("metadata", {}), message["content"]
        else:
            return
        if header["msg_type"] == "execute_request":
            self.last_entry = asyncio.ensure_future(self.record(metadata, content["code"]))

    async def record(self, metadata, code):
        server = self.websocket_handler
        session = await server.session_manager.get_session(kernel_id=self.kernel_id)
        entry = {"time": datetime.datetime.now(datetime.timezone.utc).isoformat()}
        if "cellId" in metadata:
            entry.update(id=metadata["cellId"], deleted=metadata.get("deletedCells", []), code=code)
        entry["notebook"] = os.path.join(server.contents_manager.root_dir, session["path"])
        with open(os.path.join(os.environ["LSALAB_LOGS"], self.kernel_id + ".cells.log"), "a") as journal:
            journal.write(json.dumps(entry) + "\n")


c.ServerApp.kernel_websocket_connection_class = JournallingConnection  # noqa: F821

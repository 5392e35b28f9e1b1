"""Starts a GoNB kernel in the working folder, and runs one cell for each line of JSON.

A request has the cell's "code", and may have "interrupt", a pattern: the kernel is
interrupted when an output first matches it. The reply has "outputs" and "failed".
"""
import json
import queue
import re
import sys

from jupyter_client.manager import start_new_kernel


def run(manager, client, code, interrupt=""):
    request, outputs, failed = client.execute(code, stop_on_error=False), {}, False
    interrupted = False
    while True:
        try:
            message = client.get_iopub_msg(timeout=1)
        except queue.Empty:
            if not manager.is_alive():
                sys.exit("the kernel died; its log is in .lab/logs")
            # GoNB loses an interrupt that comes in the first milliseconds of a cell's program.
            if interrupted and not any("Interrupted" in output["text"] for output in outputs.values()):
                manager.interrupt_kernel()
            continue
        kind, content = message["msg_type"], message["content"]
        if message["parent_header"].get("msg_id") != request:
            continue
        if kind == "status" and content["execution_state"] == "idle":
            return {"outputs": list(outputs.values()), "failed": failed}
        if kind == "stream":
            output = outputs.setdefault(content["name"], {"text": ""})
            output["text"] += content["text"]
        elif kind == "error":
            failed, output = True, {"text": "\n".join([content["evalue"], *content["traceback"]])}
            outputs["error"] = output
        elif "data" in content and kind.endswith(("display_data", "execute_result")):
            data = content["data"]
            output = {"text": data.get("text/plain") or data.get("text/html", ""), "picture": "image/png" in data}
            outputs[content.get("transient", {}).get("display_id") or len(outputs)] = output
        else:
            continue
        if interrupt and re.search(interrupt, output["text"]):
            manager.interrupt_kernel()
            interrupt, interrupted = "", True


manager, client = start_new_kernel(kernel_name="gonb", startup_timeout=300, stdout=sys.stderr)
try:
    for line in sys.stdin:
        print(json.dumps(run(manager, client, **json.loads(line))), flush=True)
finally:
    client.stop_channels()
    manager.shutdown_kernel()

"""A blocking Jupyter client that sorts what it hears by the request that caused it."""

from collections import defaultdict
from dataclasses import dataclass

from jupyter_client.manager import start_new_kernel

PATIENCE = 30  # seconds
ENDLESS = "sum([sum([i*j for i in 1..20000]) for j in 1..1000000])"


def is_of_a_bar(message):
    name = message["content"].get("transient", {}).get("display_id", "")
    return name.startswith("progress-")


@dataclass
class Answer:
    reply: dict
    broadcast: list

    def __post_init__(self):
        """Sets the progress bar apart, since any work may show one on a busy machine."""
        heard, self.broadcast, self.bar = self.broadcast, [], []
        follows_bar = False
        for message in heard:
            clears = follows_bar and message["msg_type"] == "clear_output"
            follows_bar = is_of_a_bar(message)
            (self.bar if follows_bar or clears else self.broadcast).append(message)

    @property
    def types(self):
        return [message["msg_type"] for message in self.broadcast]

    def contents(self, kind):
        return [message["content"] for message in self.broadcast if message["msg_type"] == kind]

    @property
    def printed(self):
        return "".join(c["text"] for c in self.contents("stream") if c["name"] == "stdout")

    @property
    def states(self):
        return [content["execution_state"] for content in self.contents("status")]


class Kernel:
    def __init__(self, **options):
        self.manager, self.client = start_new_kernel(kernel_name="metapop", **options)
        self.process = self.manager.provisioner.process
        self.heard = defaultdict(list)

    def close(self):
        self.client.stop_channels()
        if self.manager.has_kernel:
            self.manager.shutdown_kernel(now=True)

    def send(self, kind, content=None, channel="shell"):
        """Sends any message, well formed or not, and returns its id."""
        message = self.client.session.msg(kind, content or {})
        getattr(self.client, f"{channel}_channel").send(message)
        return message["header"]["msg_id"]

    def hear(self, request, kind, **fields):
        """Waits until a request has broadcast such a message, and returns its content."""
        unread = list(self.heard[request])
        while True:
            for message in unread:
                if message["msg_type"] == kind and fields.items() <= message["content"].items():
                    return message["content"]
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            cause = message["parent_header"].get("msg_id")
            self.heard[cause].append(message)
            unread = [message] if cause == request else []

    def answer(self, request, channel="shell"):
        """Waits for the reply to a request, which must be the next one, and for its idle."""
        self.hear(request, "status", execution_state="idle")
        while True:
            reply = getattr(self.client, f"get_{channel}_msg")(timeout=PATIENCE)
            if reply["parent_header"]["msg_id"] == request:
                return Answer(reply["content"], self.heard.pop(request))
            # A starting client asks for the kernel's info until it hears something.
            assert reply["msg_type"] == "kernel_info_reply"

    def ask(self, kind, content=None, channel="shell"):
        return self.answer(self.send(kind, content, channel), channel)

    def execute(self, code, **options):
        return self.answer(self.client.execute(code, **options))

    def begin(self, code):
        """Returns the id of a cell as soon as the kernel says that it is busy with it."""
        request = self.client.execute(code)
        self.hear(request, "status", execution_state="busy")
        return request

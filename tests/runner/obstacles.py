"""A component that changes no result, and gets in a sweep's way when a test tells it to."""

import os
import signal
import time
from pathlib import Path

from vivarium.engine import Component


class Obstacle(Component):
    """Acts in draw 2's first step, on orders left as files in the folder `$OBSTACLES`."""

    def setup(self, builder):
        self.armed = builder.configuration.input_data.input_draw_number == 2

    def on_time_step(self, event):
        if not (self.armed and "OBSTACLES" in os.environ):
            return
        self.armed, orders = False, Path(os.environ["OBSTACLES"])
        if (orders / "die").exists():
            (orders / "die").unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        if (orders / "fail").exists():
            raise ZeroDivisionError("as ordered")
        while (orders / "wait").exists():
            (orders / "waiting").touch()
            time.sleep(0.05)

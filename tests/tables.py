"""Small tables of one object, for the Python package's tests."""

import numpy as np
import pandas as pd

STEPS = np.arange(30)
NOISE = np.random.default_rng(1).normal(size=(4, 30))
GIVEN = {"miss": 0.1, "death": 0.01, "false_alarm": 0.01, "birth": 0.001, "speed": 20,
         "acceleration": 0.5, "noise": 1}
LINE = pd.DataFrame({"time": STEPS, "x": 5 * STEPS + NOISE[0], "y": 200 + NOISE[1]})
POLAR = pd.DataFrame({"time": STEPS, "range": np.hypot(LINE.x - 70, LINE.y),
                      "azimuth_deg": np.degrees(np.arctan2(LINE.x - 70, LINE.y)) % 360})
BOXES = pd.DataFrame({"frame": STEPS, "left": LINE.x, "top": LINE.y, "width": 30 + NOISE[2],
                      "height": 80 + NOISE[3], "score": 0.9})

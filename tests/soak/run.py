"""python3 build.py soak [--kills 1000] [--first 0]: kills the browser while the page is at work.

Each kill's number is its seed, so a long run can be done in parts, and a failure run again.
"""

import argparse
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

ROOT = Path(__file__).resolve().parents[2]
sys.path[:1] = [str(ROOT), str(ROOT / "py"), str(ROOT / "tests")]


def one_profile(playwright, numbers, tally):
    """Each start of the browser checks what the last kill left, and the last checks them all."""
    from playwright.sync_api import Error

    from crashes import kill_browser
    from driver import App, lean_chromium_options
    from soak.scenes import scene_for

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        played = []
        for number in [*numbers, None]:
            context = playwright.chromium.launch_persistent_context(
                profile, offline=True, **lean_chromium_options()
            )
            app = App(context.new_page()).open()
            if played:
                scene = played[-1]
                outcome = scene.check(app)
                tally[scene.activity, scene.kind, outcome] += 1
                print(f"{scene.title}: {scene.activity}, {scene.kind}, {outcome}", flush=True)
            if number is None:
                for scene in played[:-1]:
                    scene.check(app)
                context.close()
                return
            played.append(scene_for(number, Random(number)))
            played[-1].play(app)
            kill_browser(profile)
            with suppress(Error):  # and hear the page's last words
                app.page.wait_for_timeout(50)
            with suppress(Error):
                context.close()


def main():
    from playwright.sync_api import sync_playwright

    from soak.scenes import KILLS_IN_A_PROFILE

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0)
    asked, tally = parser.parse_args(), Counter()
    numbers = range(asked.first, asked.first + asked.kills)
    with sync_playwright() as playwright:
        for group in sorted({number // KILLS_IN_A_PROFILE for number in numbers}):
            one_profile(playwright, [n for n in numbers if n // KILLS_IN_A_PROFILE == group], tally)
    for (activity, kind, outcome), kills in sorted(tally.items()):
        print(f"{kills:5,}  {activity}, {kind}: {outcome}")
    print(f"{tally.total():,} kills lost nothing acknowledged, and every audit opened.")


if __name__ == "__main__":
    main()

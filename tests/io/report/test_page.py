"""report.html in a real browser. With SCREENSHOTS set to a folder, each page is saved there."""

import base64
import os
import shutil
import unittest
from pathlib import Path

from browser import CHROMIUM, Browser
from runs import LINEAR, NASTY, QUICK, Case, falling, main, report


@unittest.skipUnless(CHROMIUM and not QUICK, "needs chromium, and is not quick")
class Page(Case):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.browser = Browser(cls.home / "profile")
        cls.addClassCleanup(cls.browser.close)
        scene = falling(4, frames="png", size=[96, 72])
        scene["cloths"][0].update(name=NASTY, fabric={**LINEAR, "name": NASTY})
        cls.fall = cls.simulate(scene, "fall")

    def show(self, folder: Path, width: int = 1200) -> None:
        """The page is taken away from its folder, and must ask for nothing."""
        alone = Path(shutil.copy(folder / "report.html", self.home / f"{folder.name}-{width}.html"))
        self.browser.open(alone, width)
        if "SCREENSHOTS" in os.environ:
            self.browser.screenshot(Path(os.environ["SCREENSHOTS"], alone.stem + ".png"))
        asked = {
            event["request"]["url"] for event in self.browser.heard("Network.requestWillBeSent")
        }
        self.assertEqual({url for url in asked if not url.startswith("data:")}, {alone.as_uri()})
        self.assertNotRegex(self.browser.value("document.body.innerText"), "NaN|undefined|Infinity")
        self.assertLessEqual(self.browser.value("document.documentElement.scrollWidth"), width)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.heard("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.heard("Log.entryAdded"), [])

    def text(self, element: str) -> str:
        return self.browser.value(f"document.getElementById('{element}').innerText")

    def picture(self) -> bytes:
        return base64.b64decode(self.browser.value("picture.src").split(",")[1])

    def curve(self, title: str) -> list:
        """The heights of the first line in a chart, from 0 at its lowest to 1 at its highest."""
        heights = self.browser.value(
            f"[...document.querySelector('svg[aria-label^=\"{title}\"] polyline').points]"
            ".map(p => -p.y)"
        )
        return [(height - min(heights)) / (max(heights) - min(heights)) for height in heights]

    def test_the_scrubber_shows_each_frame(self) -> None:
        self.show(self.fall)
        self.browser.value("scrubber.focus()")
        self.browser.press("Home", 36)
        cursors = set()
        for frame in range(4):
            self.assertIn(f"Frame {frame} of 3", self.text("caption"))
            self.assertEqual(self.picture(), (self.fall / f"frames/{frame:04}.png").read_bytes())
            cursors.add(self.browser.value("document.querySelector('.cursor').getAttribute('x1')"))
            self.browser.press("ArrowRight", 39)
        self.assertEqual(len(cursors), 4)
        self.assertRegex(self.text("readings"), r"Mass\s+8 g\s+Kinetic energy\s+3\.8\d mJ")

    def test_it_plays(self) -> None:
        self.show(self.fall)
        self.browser.value("""new Promise((done) => {
            new MutationObserver(() => scrubber.value != 3 && done())
                .observe(caption, {childList: true});
            document.getElementById('play').click();
        })""")
        self.assertEqual(self.text("play"), "Pause")

    def test_charts_show_the_run_and_the_fabric(self) -> None:
        self.show(self.fall)
        for title in ("Energy", "Active particles", "Time by phase"):
            self.assertIn(title, self.text("charts"))
        for frame, height in enumerate(self.curve("Energy")):
            self.assertAlmostEqual(height, (frame / 3) ** 2, delta=0.01)
        self.assertAlmostEqual(self.curve("Tension")[24], 0.5, delta=0.01)
        self.assertRegex(self.text("fabrics"), r"200 g/m²[^$]*Tension \(N/m\)[^$]*\b100\b")
        self.assertRegex(self.text("scene"), r"size\s+0\.2, 0\.2")

    def test_names_stay_text(self) -> None:
        self.show(self.fall, width=380)
        self.assertEqual(report(self.fall)["cloths"][0]["name"], NASTY)
        self.assertEqual(self.browser.value("document.title"), f"drape: {NASTY}")
        for element in ("title", "fabrics", "scene"):
            self.assertIn(NASTY, self.text(element))
        self.assertEqual(
            self.browser.value("[document.images.length, document.scripts.length]"), [1, 4]
        )

    def test_a_run_to_rest_has_a_page_by_default(self) -> None:
        scene = {**falling(size=[1602, 16]), "duration": "rest"}
        scene["cloths"][0].update(
            fabric="cotton-jersey", pins=[{"edge": "left"}, {"edge": "right"}]
        )
        self.show(self.simulate(scene, "rest"))
        self.assertEqual(
            self.browser.value("picture.decode().then(() => picture.naturalWidth)"), 801
        )
        self.browser.value("scrubber.focus()")
        self.browser.press("Home", 36)
        self.assertIn("the start · the picture is of frame 1", self.text("caption"))

    def test_a_run_of_one_frame_has_a_page(self) -> None:
        self.show(self.simulate(falling(1, page=True, picture=False), "instant"))
        self.assertEqual(
            self.browser.value("picture.decode().then(() => picture.naturalWidth)"), 48
        )


if __name__ == "__main__":
    main()

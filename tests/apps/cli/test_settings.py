"""The paths and wildcards of --set, and the words after "--"."""

from runs import LINEAR, Case, falling, main


class Settings(Case):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        (cls.home / "far").mkdir()
        scene = falling(1, picture=False)
        scene["cloths"].append({"fabric": LINEAR, "disc": 0.2, "position": [1, 0, 0]})
        cls.command(scene, "far/scene")
        (cls.home / "mine.yaml").write_text("name: from here\nW: 15\n")

    def check(self, setting):
        return self.streams("check", "far/scene.yaml", "--set", setting)

    def test_a_star_changes_every_cloth(self) -> None:
        self.assertEqual(self.check("cloths.*.fabric=silk-twill").stdout.count("silk-twill"), 2)

    def test_a_path_is_looked_for_in_the_current_folder_too(self) -> None:
        self.assertIn("from here", self.check("cloths.0.fabric=mine.yaml").stdout)
        (self.home / "roof.obj").write_text("v 0 0 -1\nv 1 0 -1\nv 0 1 -1\nf 1 2 3\n")
        self.assertIn("1 triangle", self.check("obstacles=[{shape: mesh, file: roof.obj}]").stdout)

    def test_one_beside_the_scene_comes_first_and_is_pointed_out(self) -> None:
        (self.home / "both.yaml").write_text("name: from here\nW: 15\n")
        (self.home / "far/both.yaml").write_text("name: from afar\nW: 15\n")
        done = self.check("cloths.0.fabric=both.yaml")
        self.assertIn("from afar", done.stdout)
        self.assertIn("is in the current folder too", done.stderr)

    def test_a_path_in_the_scene_is_not(self) -> None:
        scene = falling(1)
        scene["cloths"][0]["fabric"] = "mine.yaml"
        path = self.command(scene, "far/other")[1]
        self.assertIn("far/mine.yaml: cannot read", self.streams("check", path, status=2).stderr)

    def test_words_after_two_dashes_are_not_dropped(self) -> None:
        self.streams("check", "--", "far/scene.yaml")
        for words in (
            ("check", "far/scene.yaml", "--", "--set", "fps=3"),
            ("run", "--", "far/scene.yaml", "stray"),
            ("fabric", "show", "wool-plain", "--", "stray"),
            ("bench", "kernels", "--", "stray"),
            ("bench", "mujahid", "stray"),
        ):
            self.assertRegex(self.streams(*words, status=2).stderr, "stray|'--set'|no other")


if __name__ == "__main__":
    main()

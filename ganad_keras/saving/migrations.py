"""From each released format to the next, as plain dictionaries. No class is named here."""

import hashlib
import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ganad_keras.saving.archive import Facts

# The values of format 2's settings that give release 1's scores. A model's own default to that.
_AS_IN_RELEASE_1: Facts = {
    "trend_mean": "centred",
    "past_rows": "all",
    "drop_counters": False,
    "quiet_switches": False,
    "set_aside": False,
    "holdout_share": 0.0,
    "delay_windows": "any",
    "end_share": 0.5,
    "leeway": False,
}


def migrate(facts: Facts, arrays: Facts) -> Facts:
    """A detector's facts, of any format, as the present one has them."""
    for step in (_from_1, _from_2)[facts["format_version"] - 1 :]:
        facts = step(facts, arrays)
    return facts


def _from_2(facts: Facts, arrays: Facts) -> Facts:
    given, settings = dict(facts["parameters"]), _settings(facts["settings"], facts["parameters"])
    if given.get("threshold") or (given.get("false_alarm_rate") and given["preset"] == "paper"):
        given["threshold"] = settings["threshold"]  # Other keywords used to choose the rule.
    changed = {
        "parameters": given,
        "settings": settings,
        "training_digest": facts["hunting_ground"],
        "preparer": _preparer(facts),
        "method": _method(facts, _group(arrays, "method/")),
        "alarm": _alarm(facts),
    }
    if "confidences" in (score := facts["scorer"]["score"]):  # TSI-GAN's errors began at 0.
        changed["scorer"] = facts["scorer"] | {"score": score | {"lows": 0 * score["confidences"]}}
    if "own_model" in facts:
        kind = {"OwnNetwork": "network", "OwnWindowModel": "window model"}[
            facts["own_model"]["kind"]
        ]
        changed["own_model"] = facts["own_model"] | {"kind": kind}
    return facts | changed


def _settings(old: Facts, given: Facts) -> Facts:
    """A paper's rule is as it was. Ours become "calibrated", at its defaults unless `given`."""
    ours = old["threshold"] in ("guarded", "calibrated")
    old = {"checks": ours} | old
    if not ours:
        return old | {"adaptive": True if old["adaptive"] == "auto" else old["adaptive"]}
    usual = {"padding_windows": 0.0, "merge_windows": 0.0, "adaptive": old["adaptive"] and "auto"}
    return (
        old | {n: v for n, v in usual.items() if given.get(n) is None} | {"threshold": "calibrated"}
    )


def _preparer(facts: Facts) -> Facts:
    scaler, centred = facts["preparer"]["scaler"], facts["settings"]["trend_mean"] == "centred"
    trend = {"slope": scaler["slope"], "width": scaler["trend_rows"], "centred": centred}
    clock = {"origin": 0.0, "step": 0.0, "zone": "", "regular": False}
    return facts["preparer"] | {
        "units": {},
        "clock": clock if (facts["alarm"]["checks"] or {}).get("calendar") else None,
        "trend": None,
        "moving_trend": trend if scaler["slope"].any() else None,
    }


def _method(facts: Facts, arrays: Facts) -> Facts:
    if facts["parameters"]["name"] == "arima" and "own_model" not in facts:
        past = facts["settings"]["past_rows"]
        return arrays | {"past_rows": np.array(0 if past == "all" else past)}
    return arrays


def _alarm(facts: Facts) -> Facts:
    """The row's views, from all that the file says of the training rows: range and calendar."""
    checks, scaler = facts["alarm"]["checks"] or {}, facts["preparer"]["scaler"]
    zeros = np.zeros(len(scaler["unit"]), "float32")
    low = zeros + (0 if facts["settings"]["scaling"] == "unit" else -1)
    level, half = (low + 1) / 2 * ~scaler["constant"], (1 - low) / 2 * ~scaler["constant"]
    if checks:  # Its range check allowed at least three times the range.
        low, high = checks["range"]["limits"]
        level, half = (low + high) / 2, (high - low) / 6
    limit = 1.5 * half + 1e-3

    def views(calendar: Facts | None, level: np.ndarray, wide: np.ndarray) -> Facts:
        blind = {"relation": np.diag(zeros), "persistence": zeros, "rhythms": []}
        limits = np.maximum(limit, wide), zeros + 1e9, zeros + 1e9, wide
        return {
            "expectation": blind | {"level": level.astype("float32"), "calendar": calendar},
            "scales": [{"usual": zeros, "limit": own} for own in limits],
        }

    timed = untimed = views(None, level, limit)
    if old := checks.get("calendar"):
        follows = ~np.isnan(old["profile"]).all(axis=0)
        profile = pd.DataFrame(old["profile"] - level).ffill().bfill().fillna(0).to_numpy("float32")
        wide = np.where(follows, old["level"] * np.ptp(profile, axis=0), limit)
        season = {"profile": profile, "slack": follows * (3600 // old["slot"])}  # An hour.
        flat = {"profile": zeros[None], "slack": 0 * season["slack"]}
        weekly = len(profile) * old["slot"] > 86_400
        calendar = {"day": flat, "week": season} if weekly else {"day": season, "week": flat}
        timed = views(calendar, level, wide)
    never = np.zeros((len(zeros), 4), int)
    frozen = checks.get("frozen", {"resting": zeros, "limits": never[:, :2], "rounded": never})
    silence = {"limits": never[:, 0] + 68}
    now = {"rows": timed, "untimed": untimed, "frozen": frozen, "silence": silence}
    return facts["alarm"] | {"checks": now}


def _from_1(facts: Facts, arrays: Facts) -> Facts:
    kept, scaler = _group(arrays, "statistics/"), _group(arrays, "scaler/")
    settings, given = facts["settings"], facts["parameters"]
    # Release 1 did not say that a threshold was tuned, but tuning left these marks.
    marks = {"adaptive": False, "padding_windows": 0, "merge_windows": 0}
    asked = preset_of_release(1, given) | given
    tuned = marks.items() <= settings.items() and any(asked.get(n) != v for n, v in marks.items())
    scaler["constant"] = np.zeros(len(scaler["slope"]), dtype=bool)
    scaler["trend_rows"] = (max(8 * settings["window"], 400) + 1) * int(scaler["slope"].any())
    usual = _group(kept, "usual_")
    return facts | {
        "settings": settings | _AS_IN_RELEASE_1,
        "gaps": None,
        "hunting_ground": None,
        "alarm": {"threshold": facts["threshold"], "usual": 0.0, "tuned": tuned, "checks": None},
        "preparer": {
            "columns": facts["channels"],
            "left_out": facts["empty_channels"],
            "scaler": scaler,
        },
        "scorer": {"score": _score_1(kept), "usual": usual, "sizes": kept["channel_errors"]},
    }


def _score_1(kept: Facts) -> dict[str, Any]:
    """Release 1 kept one flat store of statistics, and only those that its score had asked for."""

    def curve(kind: str) -> dict[str, Any]:
        own = "" if kind == "error" else f"{kind}."
        mean, gain = kept.get(f"{own}long", (0.0, 1.0))
        joining = {"sizes": "channel_errors", "centre": "centre", "whitening": "whitening"}
        fields = {name: kept.get(own + old) for name, old in joining.items()}
        return fields | {
            "kind": kind,
            "usual": float(kept[f"{own}usual"]),
            "long_mean": float(mean),
            "long_gain": float(gain),
        }

    scales = kept.get("curves", np.ones((1, 2)))
    if "usual_angular" in kept:
        views = [view for view in ("", "zoomed_") if f"usual_{view}angular" in kept]
        kinds = [view + image for view in views for image in ("angular", "recurrence")]
        return {
            "images": [curve(kind) for kind in kinds],
            "confidences": np.array([kept[f"series.{kind}_confidence"] for kind in kinds]),
            "usual": np.array([kept.get(f"{view}long.usual", 0.0) for view in views]),
            "scales": scales,
        }
    kinds = [kind for kind in ("error", "point", "area") if f"usual_{kind}" in kept]
    error = {"curves": [curve(kind) for kind in kinds], "scales": scales}
    if "critic.usual" not in kept:
        return error
    usual = float(kept["critic.usual"])
    if "series.error" in kept:
        typical = float(kept.get("typical", 0))
        scales = np.array([kept["series.error"], kept["series.critic"]])
        return {"error": error, "critic_usual": usual, "critic_typical": typical, "scales": scales}
    mean, gain = map(float, kept.get("balance", (0.0, 1.0)))
    return {"error": error, "second_usual": usual, "second_mean": mean, "second_gain": gain}


def _group(arrays: Facts, prefix: str) -> Facts:
    return {n.removeprefix(prefix): array for n, array in arrays.items() if n.startswith(prefix)}


def preset_of_release(number: int, given: Facts) -> Facts:
    """The fields, in their order then, of the detector and preset among these arguments.

    The second release's file has only the models whose presets have changed since.
    """
    file = Path(__file__).with_name(f"release_{number}.json")
    known = json.loads(file.read_text(encoding="utf-8"))
    found = known.get(f"{given['name']}/{given['preset']}", known.get(f"{given['name']}/fast", {}))
    return {name: tuple(v) if isinstance(v, list) else v for name, v in found.items()}


def settings_of_release_1(then: Facts, given: Facts) -> Facts:
    """Release 1's settings, as the present format has them."""
    return _settings({"threshold": "guarded", "adaptive": True} | then | _AS_IN_RELEASE_1, given)


def run_digest(
    model: str,
    preset: Facts,
    seed: int,
    values: np.ndarray,
    starts: np.ndarray,
    release: int | None,
    then: Facts | None,
) -> str:
    """What a checkpoint of that release called this run. `then` has the settings that it knew."""
    window, data = preset["window"], values.tobytes()
    if release == 1 and then:
        own: Facts = {name: preset.get(name, value) for name, value in then.items()}
        if own["smoothing"] == "auto":
            widths = own["smoothing_windows"] * window, own["smoothing_share"] * len(values)
            own["smoothing"] = int(max(widths)) | 1
        if model == "TSIGAN":
            widest = 0.1 * len(values) / window
            own["long_smoothing_windows"] = min(own["long_smoothing_windows"], widest)
        return hashlib.sha256(repr((model, own, seed, values.shape)).encode() + data).hexdigest()
    scoring = ("window", "alpha", "combine", "balance_terms", "hp_lambda")
    items = sorted(item for item in preset.items() if item[0] in set(then or preset) - set(scoring))
    recipe = repr(("Trainee" if model == "own" else model, items, window, seed))
    return hashlib.sha256(recipe.encode() + data + starts.astype("int64").tobytes()).hexdigest()


def network_fields(preset: Facts, kind: Any) -> Facts:
    """A `.keras` file's preset. Until format 3 it also held all the settings of a detector."""
    own = {field.name for field in fields(kind)}
    return {n: value for n, value in preset.items() if n in own or "threshold" not in preset}

use rule stage as measure_video with:
    output:
        maps="{run}/video/maps.npz",
        summary="{run}/video/summary.json",
        patches="{run}/video/patches.csv",
        coherence="{run}/video/coherence.csv",
    log:
        "{run}/logs/measure_video.log",
    priority: 10
    params:
        settings=plan.settings(
            "video/measure_recording" if plan.recordings else "video/measure_video", *group("video", "estimator")
        ),


use rule stage as gather_recordings with:
    input:
        summaries=expand(rules.measure_video.output.summary, run=plan.recordings),
    output:
        table="{run}/video/recordings.csv",
    log:
        "{run}/logs/gather.log",
    params:
        settings=plan.settings("video/gather"),


use rule stage as place_cilia with:
    input:
        model=MODEL,
        maps=rules.measure_video.output.maps,
    output:
        tissue="{run}/video/tissue.npz",
        seen="{run}/video/phases.npz",
        calibration="{run}/video/calibration.json",
    log:
        "{run}/logs/place.log",
    params:
        settings=plan.settings("video/place", *COUPLING, *group("placing"), "seed", "tissue.cycles", "tissue.imposed"),


use rule stage as render_film with:
    input:
        model=MODEL,
        placed=PLACED,
        like=rules.measure_video.output.maps if plan.predicts else [],
        first="{run}/tissue/starts/0.npz",
    output:
        film="{run}/film/film.tif",
    log:
        "{run}/logs/render.log",
    params:
        settings=plan.settings("video/render", *CARPET, *LAYOUT, "film"),


use rule stage as measure_film with:
    input:
        film=rules.render_film.output.film,
    output:
        maps="{run}/film/maps.npz",
        summary="{run}/film/summary.json",
        patches="{run}/film/patches.csv",
        coherence="{run}/film/coherence.csv",
    log:
        "{run}/logs/measure_film.log",
    params:
        settings=plan.settings("video/measure_film", *group("estimator")),

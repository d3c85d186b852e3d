"""Hold the results against the paper's claims.

Files: basins, ends, threshold and, where they exist, table, summary, fit, random, pumping (in);
validation, markdown, html (out)
"""

from metachron.analysis import claims
from metachron.figures.pages import html_page, markdown_page
from metachron.files.stored import read_json, write_csv, write_text
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models import model_of


def main(job: Job) -> None:
    findings = [
        *claims.from_basins(job.table("basins"), job.table("ends")),
        *claims.from_disorder(read_json(job["threshold"])),
    ]
    if "summary" in job:
        findings += claims.from_waves(read_json(job["summary"]), read_json(job["fit"]))
    if "pumping" in job:
        findings += claims.from_pumping(job.table("random"), job.table("pumping"))
    paper_beat = "table" in job and read_json(job["table"])["paper_beat"]
    unlike = build.unlike_paper(job.config, paper_beat)
    if not model_of(job.config).is_exact:
        unlike["wobble"] = "the averaged model's waves are plane by construction"
    table = claims.validate(findings, unlike)
    write_csv(job["validation"], table)
    write_text(job["markdown"], markdown_page(table))
    write_text(job["html"], html_page(table))

"""Worked examples on repairable equipment and on testing."""

from __future__ import annotations

from rmes_xl.books.engine.layout import call
from rmes_xl.books.engine.model import Book, quoted, text
from rmes_xl.books.template.samples import TRIALS, sample
from rmes_xl.books.template.worked import Worked


def renewal(book: Book) -> None:
    page, (gaps,) = Worked(book, "ex_grp"), sample("pump_simulated")
    page.section("fits_of_pump", "beta_short", "alpha_short", "col_q", "loglik")
    fits_at = page.panel.row
    page.panel.skip(4)
    page.section("likelihood_by_hand")
    page.table(len(gaps))
    page.data("col_place", range(1, len(gaps) + 1), style="value")
    tbf = page.data("col_tbf", gaps, "ex_tbf")

    resume, page.panel.row = page.panel.row, fits_at
    variants = (("kijima_one", None, None), ("kijima_two", "kijima2", None), ("as_new", None, 0), ("as_old", None, 1))
    keys = ("beta", "alpha", "q", "loglik")
    (beta, alpha, q, _), *_ = [
        page.panel.results(
            text(label), [call("GRP_FIT", tbf, None, key, model, None, fixed) for key in keys], ("d4", "d2", "d4", "d4")
        )
        for label, model, fixed in variants
    ]
    page.panel.row = resume

    clock = page.steps("col_clock", lambda k: f"SUM({tbf.part(0, k + 1)})", "whole")
    start = page.steps("col_age_before", lambda k: f"{q}*({clock.at(k)}-{tbf.at(k)})", "d2")
    end = page.steps("col_age_at_failure", lambda k: f"{start.at(k)}+{tbf.at(k)}", "d2")
    rate = page.steps("col_log_hazard", lambda k: f"LN({beta}/{alpha})+({beta}-1)*LN({end.at(k)}/{alpha})", "d4")
    used = page.steps("col_hazard_used", lambda k: f"({end.at(k)}/{alpha})^{beta}-({start.at(k)}/{alpha})^{beta}", "d4")
    crow = page.steps("col_crow", lambda k: f"LN(SUM({tbf})/{clock.at(k)})", "d4")
    page.steps("col_age_after", lambda k: f"{q}*{clock.at(k)}", "d2")

    page.comparison("checks")
    page.compare(text("hand_loglik"), f"SUM({rate})-SUM({used})", call("GRP_FIT", tbf, None, "loglik"), "d6")
    page.compare(text("hand_age"), f"{q}*SUM({tbf})", call("GRP_FIT", tbf, None, "virtual_age"), "d2")
    page.compare(text("hand_crow"), f"COUNT({tbf})/SUM({crow})", call("NHPP_FIT", tbf, None, "beta"), "d6")
    page.comparison("expected_example")
    page.compare(text("hand_expected"), "(1000/100)^2", call("GRP_EXPECTED", 1000, 2, 100, 1), "d1")
    for key, share in (("expected_partial", 0.3), ("expected_renewal", 0)):
        page.panel.results(text(key), [call("GRP_EXPECTED", 1000, 2, 100, share), None], "d1")
    page.remark("printed_grp")


def sequential(book: Book) -> None:
    page = Worked(book, "ex_sequential")
    page.section("options")
    given = (("known_beta", 2), ("prior_shape", 0.5), ("prior_rate", 3), ("trial_cost", 0.005))
    beta, a, b, cost = (page.panel.input(key, value) for key, value in given)
    page.section("step_by_step")
    page.table(len(TRIALS))
    n = page.data("axis_trial", range(1, len(TRIALS) + 1), style="value")
    lives = page.data("col_life", TRIALS, "ex_trials")
    powers = page.steps("col_power", lambda k: f"{lives.at(k)}^{beta}", "d2")
    total = page.steps("col_total", lambda k: f"SUM({powers.part(0, k + 1)})", "d2")
    shape = page.steps("col_shape", lambda k: f"{n.at(k)}+{a}", "d2")
    rate = page.steps("col_rate", lambda k: f"{b}+{total.at(k)}", "d2")
    w = page.steps("col_w", lambda k: f"{shape.at(k)}/{rate.at(k)}", "d6")
    risk = page.steps("risk", lambda k: f"{shape.at(k)}/(({shape.at(k)}+2)*{rate.at(k)}^2)", "d6")
    verdict = page.steps("verdict", lambda k: f"IF({risk.at(k)}<={cost},{quoted('stop')},{quoted('go_on')})", "")

    page.comparison("decision")
    last = len(TRIALS) - 1
    for key, by_hand, style in (
        ("stop_at", f"MATCH({quoted('stop')},{verdict},0)", "whole"),
        ("risk", str(risk.at(last)), "d6"),
        ("w", str(w.at(last)), "d6"),
    ):
        page.compare(text(key), by_hand, call("SEQ_STOP", lives, beta, a, b, cost, key), style)
    page.comparison("stop_example")
    for trial in (2, 10, 13):
        needed = f"MAX(0,SQRT(({trial}+{a})/({cost}*({trial}+{a}+2)))-{b})"
        ours = call("SEQ_STOP_PROB", trial, 0.8, a, b, cost)
        page.compare(text("hand_stop", n=trial), f"1-GAMMADIST({needed},{trial},1/0.8,1)", ours, "d6")
    page.panel.results(text("exact_stop"), [call("SEQ_STOP_PROB", 10, 0.8, a, b, cost, "exact"), None], "d6")
    page.remark("printed_sequential")

    page.section("decision_table")
    page.panel.prose("decision_problem", "prose")
    page.table(2)
    page.data("col_state", (1, 2), style="value")
    prior = page.data("col_prior", (0.25, 0.75), "ex_prior")
    first, second = (page.data(f"col_loss_{k}", loss, style="value") for k, loss in (("one", (0, 10)), ("two", (5, 0))))
    losses = book.names[text("ex_losses")] = page.sheet.ref(first.top, first.left, 2, 2)
    page.comparison("decisions_and_systems")
    least = f"MIN(SUMPRODUCT({prior},{first}),SUMPRODUCT({prior},{second}))"
    page.compare(text("hand_bayes"), least, call("BAYES_DECISION", losses, prior, "risk"), "d2")
    page.panel.prose("bundle_problem", "prose")
    one, two = "(1-EXP(-(0.6^5)))", "(1-EXP(-(1.2^5)))"
    bundle = page.compare(text("hand_bundle"), f"2*{one}*{two}-{one}^2", call("BUNDLE_F", 0.6, 5, 1, 2), "d6")
    page.compare(text("hand_chain"), f"1-(1-{bundle})^10", call("BUNDLE_F", 0.6, 5, 1, 2, 10), "d6")

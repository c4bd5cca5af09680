// The report's sections, in order.
#include <fmt/core.h>

#include <algorithm>

#include <approxgen/report.hpp>

#include "predictor/report/format.hpp"
#include "predictor/report/markup.hpp"

namespace approxgen {
namespace report {
namespace {

std::string heading(const ProgramInfo& program, const Graph& graph, const std::string& graph_name,
                    const RunOptions& options) {
  std::string facts =
      fmt::format("{}. Error metric: {}. Seed {}", describe_graph(graph), program.metric, options.seed);
  for (const auto& [name, value] : options.parameters) facts += fmt::format(", {}={}", name, value);
  return fmt::format("<h1>{} on {}</h1>\n<p class=\"soft\">{}.</p>\n", escape(program.name),
                     escape(graph_name), escape(facts));
}

std::string key_figure(std::string_view name, std::string_view value) {
  return fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", name, escape(value));
}

std::string verdict(const Evaluation& evaluation) {
  const RankedVariant& best = evaluation.best();
  const auto outcome = [](double time_ratio, double error) {
    return fmt::format("{}, {} error", format_speedup(time_ratio), format_percent(error));
  };
  std::string figures = key_figure("Error budget", format_percent(evaluation.max_error));
  if (!best.variant.exact()) {
    figures += key_figure("Predicted", outcome(best.time_ratio.value, best.error.value));
    if (best.measured)
      figures += key_figure("Measured", outcome(best.measured->time_ratio, best.measured->error));
  }
  figures += key_figure("Search", format_seconds(evaluation.seconds));
  std::string notes;
  if (best.measured && !(best.measured->error <= evaluation.max_error)) {
    notes = "<p class=\"warn\">Its measured error is over the budget.</p>";
  }
  for (const std::string& note : evaluation.notes)
    notes += fmt::format("<p class=\"soft\">{}</p>", escape(note));
  return fmt::format("<div class=\"verdict\">Recommended: <code>{}</code><dl>{}</dl>{}</div>\n",
                     escape(best.variant.spec()), figures, notes);
}

bool validated(const Evaluation& evaluation) {
  return std::ranges::any_of(evaluation.variants,
                             [](const RankedVariant& row) { return row.measured.has_value(); });
}

std::string tradeoff_section(const Evaluation& evaluation) {
  return fmt::format(
      "<h2>Time against error</h2>\n<p class=\"legend\"><b class=\"chosen\">●</b>recommended"
      "<b class=\"pareto\">●</b>on the Pareto front<b class=\"other\">●</b>other predictions"
      "<b>┼</b>their intervals{}</p>\n<div class=\"wide\">{}</div>\n",
      validated(evaluation) ? "<b>◇</b>measured on the whole graph" : "", tradeoff_chart(evaluation));
}

std::string estimate_cell(const Estimate& estimate, std::string (*format)(double), bool over) {
  return fmt::format("<td{}>{} <small>{}</small></td>", over ? " class=\"warn\"" : "",
                     escape(format(estimate.value)), escape(format_interval(estimate, format)));
}

std::string measured_cell(double value, std::string (*format)(double), bool over) {
  return estimate_cell({value, value, value}, format, over);
}

std::string ranking_section(const Evaluation& evaluation) {
  const bool with_measured = validated(evaluation);
  const char* const measured_title = with_measured ? "<th>measured</th>" : "";
  const std::string not_measured = with_measured ? "<td></td>" : "";
  std::string rows;
  for (std::size_t i = 0; i < evaluation.variants.size(); ++i) {
    const RankedVariant& row = evaluation.variants[i];
    const auto& measured = row.measured;
    rows += fmt::format("<tr{}><td>{}</td><td class=\"spec\"><code>{}</code></td>",
                        i == evaluation.recommended ? " class=\"chosen\"" : "", i + 1,
                        escape(row.variant.spec()));
    rows += estimate_cell(row.time_ratio, format_ratio, false);
    rows += measured ? measured_cell(measured->time_ratio, format_ratio, false) : not_measured;
    rows += estimate_cell(row.error, format_percent, !row.within_budget);
    rows += measured
                ? measured_cell(measured->error, format_percent, !(measured->error <= evaluation.max_error))
                : not_measured;
    rows += fmt::format("<td>{}{}{}</td></tr>\n", row.pareto ? "front" : "",
                        row.pareto && !row.within_budget ? ", " : "", row.within_budget ? "" : "over budget");
  }
  return fmt::format(
      "<h2>Ranking</h2>\n<p class=\"soft\">{} candidates were tried on {}. Time is a share of the exact "
      "run's, "
      "which is predicted to take {}.</p>\n<div class=\"wide\"><table>\n<tr><th></th><th>variant</th>"
      "<th>predicted time</th>{}<th>predicted error</th>{}<th></th></tr>\n{}</table></div>\n",
      evaluation.candidates_tried, describe_samples(evaluation),
      format_seconds(evaluation.exact_seconds.value), measured_title, measured_title, rows);
}

std::string superstep_section(const Evaluation& evaluation) {
  const RankedVariant& best = evaluation.best();
  const auto exact =
      std::ranges::find_if(evaluation.variants, [](const RankedVariant& row) { return row.variant.exact(); });
  if (best.profile.empty() || exact == evaluation.variants.end()) return "";
  std::string guard;
  if (best.measured) {
    for (const std::string& action : best.measured->guard.actions) {
      guard += fmt::format("<p class=\"soft\">Guard: {}</p>\n", escape(action));
    }
  }
  return fmt::format(
      "<h2>Work in each superstep, on the {}</h2>\n<p class=\"legend\"><b class=\"baseline\">─</b>the exact "
      "run"
      "<b class=\"approximate\">■</b>the recommended variant's approximate supersteps<b "
      "class=\"exact\">■</b>its "
      "exact ones</p>\n<div class=\"pair\">{}</div>\n{}",
      best.measured ? "whole graph" : "largest sample", superstep_charts(exact->profile, best.profile),
      guard);
}

std::string code_section(const ProgramInfo& program) {
  if (program.source.empty()) return "";
  return fmt::format("<h2>Code</h2>\n<div class=\"pair\">{}</div>\n",
                     code_comparison(program.source, program.generated_source));
}

}  // namespace
}  // namespace report

std::string html_report(const Evaluation& evaluation, const ProgramInfo& program, const Graph& graph,
                        const std::string& graph_name, const RunOptions& options) {
  using namespace report;
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{} on {} - approxgen</title>\n<style>{}</style>\n</head>\n<body>\n{}</body>\n</html>\n",
      escape(program.name), escape(graph_name), style_sheet(),
      heading(program, graph, graph_name, options) + verdict(evaluation) + tradeoff_section(evaluation) +
          ranking_section(evaluation) + superstep_section(evaluation) + code_section(program));
}

}  // namespace approxgen

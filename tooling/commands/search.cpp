#include "tooling/commands/search.hpp"

#include "tooling/commands/console.hpp"
#include "tooling/commands/predict_options.hpp"
#include "tooling/commands/shared_options.hpp"

namespace approxgen::cli {

Options search_options() {
  return {{"--time-budget", "TIME",
           "For the search, such as 2s or 500ms (default: set from the exact run's time)"},
          {"--save-plan", "FILE", "Save the chosen variant, for 'run --plan'"}};
}

EvaluateOptions read_search_options(const Arguments& arguments) {
  EvaluateOptions options;
  options.run = read_run_options(arguments);
  options.max_error = arguments.fraction("--max-error");
  if (arguments.has("--time-budget")) options.time_budget = arguments.duration("--time-budget");
  options.history = read_history(arguments);
  check_writable(arguments, "--save-plan");
  return options;
}

Evaluation search(const Arguments& arguments, const Graph& graph, EvaluateOptions options) {
  const Progress progress("searching");
  options.progress = [&](const std::string& status) { progress.update(status); };
  Evaluation evaluation = evaluate(*arguments.program, graph, options);
  if (arguments.has("--save-plan")) {
    Plan::from(evaluation, *arguments.program, graph, options.run).save(arguments.text("--save-plan"));
  }
  return evaluation;
}

Json graph_json(const Arguments& arguments, const Graph& graph) {
  return {{"source", arguments.text("GRAPH")},
          {"vertices", graph.vertex_count()},
          {"edges", graph.edge_count()},
          {"directed", graph.directed()},
          {"weighted", graph.weighted()}};
}

Json summary_json(const Summary& summary) {
  Json figures;
  for (const Summary::Entry& entry : summary.entries()) {
    figures.set(entry.first, std::visit([](const auto& figure) { return Json(figure); }, entry.second));
  }
  return figures;
}

Json guard_json(const GuardReport& guard) {
  return {{"estimated_error", guard.estimated_error},
          {"largest_superstep_error", guard.largest_superstep_error},
          {"vertices_checked", guard.vertices_checked},
          {"actions", guard.actions}};
}

Json predicted_json(const RankedVariant& row) {
  return {{"time_ratio", row.time_ratio.value},
          {"time_ratio_interval", std::vector{row.time_ratio.low, row.time_ratio.high}},
          {"error", row.error.value},
          {"error_interval", std::vector{row.error.low, row.error.high}},
          {"seconds", row.seconds},
          {"supersteps", row.supersteps}};
}

}  // namespace approxgen::cli

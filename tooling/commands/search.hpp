// What `run` and `evaluate` share: the search for a variant, and the JSON of its parts.
#pragma once

#include <approxgen/evaluate.hpp>

#include "tooling/commands/command.hpp"
#include "tooling/commands/json.hpp"

namespace approxgen::cli {

/// --time-budget and --save-plan.
Options search_options();

/// From --max-error, search_options() and program_options().
EvaluateOptions read_search_options(const Arguments& arguments);

/// Evaluates, with progress on the terminal, and saves the plan if asked.
Evaluation search(const Arguments& arguments, const Graph& graph, EvaluateOptions options);

Json graph_json(const Arguments& arguments, const Graph& graph);
Json summary_json(const Summary& summary);
Json guard_json(const GuardReport& guard);
Json predicted_json(const RankedVariant& row);

}  // namespace approxgen::cli

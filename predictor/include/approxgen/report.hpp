// An evaluation as one HTML page.
#pragma once

#include <string>

#include <approxgen/evaluate.hpp>

namespace approxgen {

/// The page holds its charts and styles, and loads and runs nothing. `options` are those of the evaluation.
std::string html_report(const Evaluation& evaluation, const ProgramInfo& program, const Graph& graph,
                        const std::string& graph_name, const RunOptions& options = {});

}  // namespace approxgen

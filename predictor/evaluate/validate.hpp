#pragma once

#include <approxgen/evaluate.hpp>

namespace approxgen::detail {

/// Runs each of the evaluation's variants, of which `exact` must be one, on the whole graph.
void validate(const Program& program, const Graph& graph, const EvaluateOptions& options,
              Evaluation& evaluation);

}  // namespace approxgen::detail

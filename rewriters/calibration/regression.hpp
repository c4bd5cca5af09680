// Finds how a value computed from a sample relates to the same value computed from all messages.
#pragma once

#include <optional>
#include <vector>

#include "rewriters/core/remark.hpp"

namespace approxgen::compiler {

struct Regression {
  Fit fit;
  /// The power of n/m that turns the sampled value into the full one, if a whole power does.
  std::optional<int> power;
};

/// Each row is {n/m, full, sampled}. Absent if too few rows say anything.
std::optional<Regression> regress(const std::string& variable, const std::vector<std::vector<double>>& rows);

/// A variable in a dependency graph, with the power that regression found for it.
struct CoverNode {
  std::optional<int> power;
  /// The variables that are computed from it. With none, it is an output.
  std::vector<std::size_t> readers;
};
/// The variables to scale, as early as can be, so that each path from `starts` to an output is scaled exactly
/// once or reaches a variable that needs no scaling. Absent if there is no such set.
std::optional<std::vector<std::size_t>> cover_paths(const std::vector<CoverNode>& nodes,
                                                    const std::vector<std::size_t>& starts);

}  // namespace approxgen::compiler

// Small graphs, and running a bundled algorithm on one.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <approxgen/program.hpp>

#include "tests/udfs/reference.hpp"

namespace approxgen::test {

using Parameters = std::map<std::string, std::string>;

/// Directed and undirected, weighted and not, and the degenerate shapes. None is empty. Every weight is a
/// multiple of a quarter, so that sums of weights are exact.
const std::vector<reference::Matrix>& small_graphs();
Graph to_graph(const reference::Matrix& matrix);

RunResult run(const std::string& program, const Graph& graph, const Parameters& parameters = {},
              RunOptions options = {});
/// In the order of the labels. "No vertex" and "unreachable" are infinite.
reference::Table table_of(const RunResult& result);
const Summary::Figure& figure(const RunResult& result, const std::string& name);
long count(const RunResult& result, const std::string& name);

/// Empty if every number is within `relative` times the expected one plus `absolute`; else the first that is
/// not.
std::string difference(const reference::Table& actual, const reference::Table& expected, double relative = 0,
                       double absolute = 0);
/// Renames each class of a partition after its first member.
reference::Table canonical(reference::Table partition);

}  // namespace approxgen::test

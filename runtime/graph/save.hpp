// What saving a graph would do, for a command to check and to tell before it starts.
#pragma once

#include <string>
#include <vector>

#include <approxgen/graph.hpp>

namespace approxgen::detail {

std::vector<std::string> output_formats();

/// `format` if it is given, else the one that the path's extension stands for. Throws UsageError.
std::string output_format(const std::string& path, const std::string& format);

/// What the format cannot hold of this graph, each as a sentence.
std::vector<std::string> losses_in_saving(const Graph& graph, const std::string& format);

}  // namespace approxgen::detail

// The two binary formats: our own, and GAP's .sg and .wsg.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include <approxgen/graph.hpp>

#include "runtime/graph/edge_set.hpp"
#include "runtime/graph/input.hpp"

namespace approxgen::detail {

template <class T>
std::string_view bytes_of(std::span<const T> items) {
  return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
}

template <class T>
std::string_view bytes_of_one(const T& item) {
  return bytes_of(std::span(&item, 1));
}

bool looks_like_binary(Input& input);
/// Maps the file if it can, and checks it.
Graph read_binary(Input& input);
void write_binary(const Graph& graph, const std::function<void(std::string_view)>& write);

bool looks_like_gap(Input& input);
void read_gap(Input& input, EdgeSet& edges);

}  // namespace approxgen::detail

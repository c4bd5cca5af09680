// The two binary formats: our own, and GAP's .sg and .wsg.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include <approxgen/graph_io.hpp>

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
enum class BinaryCheck {
  whole,
  in_passing,  ///< The same, without keeping the file's pages in this process.
  done_before,
};
/// Maps the file if it can, and checks it.
Graph read_binary(Input& input, BinaryCheck check = BinaryCheck::whole);
/// Whether a graph read from that format is as the options want it, without being built again.
bool suits(const Graph& graph, const LoadOptions& options);
/// Gives back the memory of a part of a mapped file. It can still be read.
void release_pages(std::string_view part);
void write_binary(const Graph& graph, const std::function<void(std::string_view)>& write);

bool looks_like_gap(Input& input);
void read_gap(Input& input, EdgeSet& edges);

}  // namespace approxgen::detail

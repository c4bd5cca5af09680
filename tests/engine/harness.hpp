// Runs programs that have not been through the compiler.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include <approxgen/detail/register.hpp>
#include <approxgen/graph_io.hpp>

namespace approxgen::test {

template <class P>
struct PlainKernels {
  using Program = P;
  static constexpr ProgramFacts facts{};
};

/// For a program whose `compute` is written as the compiler would write its clone. With no sampler in force
/// the exact run reads every message, so the one function serves as both.
template <class P>
struct GeneratedKernels {
  using Program = P;
  static constexpr ProgramFacts facts = P::facts;
  static void approximate(const P& program, Vertex<P>& vertex, Inbox<typename P::Message> inbox) {
    program.compute(vertex, inbox);
  }
  static void parameters(auto& list) { P::parameters(list); }
};

template <class Kernels>
const Program& program_of() {
  static const detail::TypedProgram<Kernels> program("test");
  return program;
}

inline RunOptions with(const std::string& spec, int threads = 2, std::uint64_t seed = 1) {
  RunOptions options;
  options.variant = Variant::parse(spec);
  options.threads = threads;
  options.seed = seed;
  return options;
}

inline std::vector<double> numbers_of(const RunResult& result) {
  std::vector<double> numbers;
  for (VertexId vertex = 0; vertex < result.graph.vertex_count(); ++vertex) {
    result.values->append_numbers(vertex, numbers);
  }
  return numbers;
}

template <class Action>
std::string failure_of(Action&& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no failure";
}

inline Graph chain(std::uint64_t length) {
  std::vector<InputEdge> edges;
  for (std::uint64_t i = 1; i < length; ++i) edges.push_back({i - 1, i});
  return build_graph(edges, {.directed = false});
}

}  // namespace approxgen::test

#define EXPECT_CONTAINS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

// Turns a program's values into text and numbers.
#pragma once

#include <limits>
#include <span>

#include <approxgen/detail/buffer.hpp>
#include <approxgen/detail/fields.hpp>
#include <approxgen/program.hpp>

namespace approxgen::detail {

/// The shortest text that reads back as the same number.
void append_number(std::string& text, float number);
void append_number(std::string& text, double number);
void append_number(std::string& text, std::int64_t number);
void append_number(std::string& text, std::uint64_t number);
/// With tabs and line ends escaped, so that a value stays on its line.
void append_escaped(std::string& text, std::string_view value);
double hash_as_number(std::string_view text);

template <class P>
decltype(auto) output_of(const P& program, const typename P::Value& value, const Graph& graph) {
  if constexpr (requires { program.output(value, graph); }) {
    return program.output(value, graph);
  } else if constexpr (requires { program.output(value); }) {
    return program.output(value);
  } else {
    return value;
  }
}

/// A narrow type's largest value, such as 255 in a sketch, is more often a number than a mark.
template <class Leaf>
constexpr bool marks_infinity(Leaf leaf) {
  if constexpr (std::is_integral_v<Leaf> && sizeof(Leaf) > 1) return leaf == std::numeric_limits<Leaf>::max();
  if constexpr (std::is_floating_point_v<Leaf>) return leaf == std::numeric_limits<Leaf>::max();
  return false;
}

template <class Output>
void append_output_numbers(const Output& output, std::vector<double>& numbers) {
  visit_leaves(output, [&]<class Leaf>(const Leaf& leaf) {
    static_assert(!std::is_same_v<Leaf, Opaque>,
                  "approxgen cannot print this Value: give the program `auto output(const Value&) const`, "
                  "returning numbers or a plain struct or container of them");
    if constexpr (std::is_arithmetic_v<Leaf>) {
      numbers.push_back(marks_infinity(leaf) ? std::numeric_limits<double>::infinity()
                                             : static_cast<double>(leaf));
    } else if constexpr (std::is_same_v<Leaf, Label>) {
      numbers.push_back(leaf.rank);
    } else if constexpr (std::is_same_v<Leaf, std::string_view>) {
      numbers.push_back(hash_as_number(leaf));
    }
  });
}

template <class Output>
void append_output_text(const Output& output, const Graph& graph, std::string& text) {
  bool first = true;
  visit_leaves(output, [&]<class Leaf>(const Leaf& leaf) {
    if constexpr (!std::is_empty_v<Leaf>) {
      if (!std::exchange(first, false)) text += ' ';
    }
    if constexpr (std::is_same_v<Leaf, Label>) {
      append_escaped(text, leaf.rank < graph.vertex_count() ? graph.name(leaf) : "none");
    } else if constexpr (std::is_same_v<Leaf, std::string_view>) {
      append_escaped(text, leaf);
    } else if constexpr (std::is_arithmetic_v<Leaf>) {
      using Real = std::conditional_t<std::is_same_v<Leaf, float>, float, double>;
      using Whole = std::conditional_t<std::is_signed_v<Leaf>, std::int64_t, std::uint64_t>;
      if (marks_infinity(leaf)) {
        text += "inf";
      } else {
        append_number(text, static_cast<std::conditional_t<std::is_integral_v<Leaf>, Whole, Real>>(leaf));
      }
    }
  });
}

template <class Output>
bool has_real_numbers(const Output& output) {
  bool real = false;
  visit_leaves(output, [&]<class Leaf>(const Leaf&) { real = real || std::is_floating_point_v<Leaf>; });
  if constexpr (Range<const Output>) {
    using Element = std::remove_cvref_t<decltype(*std::begin(output))>;
    if constexpr (std::is_default_constructible_v<Element>) real = real || has_real_numbers(Element{});
  }
  return real;
}

/// The per-vertex metric that suits the type of the program's output.
template <class P>
Metric default_metric() {
  using Output = std::remove_cvref_t<decltype(output_of(
      std::declval<const P&>(), std::declval<const typename P::Value&>(), std::declval<const Graph&>()))>;
  if constexpr (Matrix<Output>) {
    return Metric::normalized_l2;
  } else if constexpr (std::is_default_constructible_v<Output>) {
    return has_real_numbers(Output{}) ? Metric::normalized_l2 : Metric::normalized_l0;
  } else {
    return Metric::normalized_l0;
  }
}

/// The program and its values, which outlive the run.
template <class P>
class TypedValues final : public Values {
 public:
  explicit TypedValues(Graph on) : graph(std::move(on)) {}

  void append_text(VertexId vertex, std::string& text) const override {
    append_output_text(output_of(program, values[vertex], graph), graph, text);
  }
  void append_numbers(VertexId vertex, std::vector<double>& numbers) const override {
    append_output_numbers(output_of(program, values[vertex], graph), numbers);
  }
  std::span<const typename P::Value> all() const { return {values.data(), values.size()}; }

  Graph graph;
  P program{};
  Array<typename P::Value> values;
};

}  // namespace approxgen::detail

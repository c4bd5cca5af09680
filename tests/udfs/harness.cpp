#include "tests/udfs/harness.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <sstream>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>
#include <approxgen/random.hpp>

namespace approxgen::test {

using reference::infinity;
using reference::Matrix;
using reference::Row;
using reference::Table;

namespace {

enum Kind { undirected = 0, directed = 1, weighted = 2 };

Matrix draw(const std::string& name, int size, int kind, const std::function<double(int, int)>& chance) {
  Matrix matrix{name, (kind & directed) != 0, Table(size, Row(size, infinity))};
  Random random(size);
  for (int from = 0; from < size; ++from) {
    for (int to = matrix.directed ? 0 : from + 1; to < size; ++to) {
      if (from == to || random.uniform() >= chance(from, to)) continue;
      matrix.weights[from][to] = (kind & weighted) != 0 ? static_cast<double>(random.below(40)) / 4 : 1;
    }
  }
  return matrix.directed ? matrix : matrix.undirected();
}

}  // namespace

const std::vector<Matrix>& small_graphs() {
  const auto always = [](int, int) { return 1; };
  const auto skewed = [](int a, int b) { return 30.0 / ((a * 7 % 50 + 1) * (b * 7 % 50 + 1)); };
  const auto clustered = [](int a, int b) { return a % 5 == b % 5 ? 0.5 : 0.02; };
  static const std::vector<Matrix> graphs{
      draw("single_vertex", 1, directed, always),
      draw("all_sinks", 7, directed, [](int, int) { return 0; }),
      draw("clique", 9, undirected, always),
      draw("chain", 70, directed | weighted, [](int a, int b) { return b == a + 1; }),
      draw("hub", 65, undirected, [](int a, int b) { return a == 20 || b == 20; }),
      draw("hub_as_sink", 66, directed, [](int, int b) { return b == 31; }),
      draw("hub_as_source", 67, directed, [](int a, int) { return a == 0; }),
      draw("fragments", 90, directed, [](int, int) { return 0.008; }),
      draw("skewed_directed", 100, directed, skewed),
      draw("skewed_weighted", 101, undirected | weighted, skewed),
      draw("clustered", 80, undirected, clustered),
      draw("clustered_directed_weighted", 60, directed | weighted, clustered),
  };
  return graphs;
}

Graph to_graph(const Matrix& matrix) {
  BuildOptions options{.directed = matrix.directed, .vertex_count = matrix.weights.size()};
  std::vector<InputEdge> edges;
  for (std::size_t from = 0; from < options.vertex_count; ++from) {
    for (std::size_t to = matrix.directed ? 0 : from; to < options.vertex_count; ++to) {
      const double weight = matrix.weights[from][to];
      if (weight == infinity) continue;
      edges.push_back({from, to, weight});
      options.weighted |= weight != 1;
    }
  }
  return build_graph(edges, options);
}

RunResult run(const std::string& program, const Graph& graph, const Parameters& parameters,
              RunOptions options) {
  options.parameters = parameters;
  return find_program(program).run(graph, options);
}

Table table_of(const RunResult& result) {
  Table table(result.graph.vertex_count());
  for (std::uint32_t rank = 0; rank < table.size(); ++rank) {
    result.values->append_numbers(result.graph.vertex({rank}), table[rank]);
    for (double& number : table[rank]) number = number == no_vertex ? infinity : number;
  }
  return table;
}

const Summary::Figure& figure(const RunResult& result, const std::string& name) {
  for (const auto& entry : result.summary.entries()) {
    if (entry.first == name) return entry.second;
  }
  throw Error("the summary lacks " + name);
}

long count(const RunResult& result, const std::string& name) {
  return std::get<std::int64_t>(figure(result, name));
}

std::string difference(const Table& actual, const Table& expected, double relative, double absolute) {
  if (actual.size() != expected.size()) return "the numbers of vertices differ";
  for (std::size_t vertex = 0; vertex < actual.size(); ++vertex) {
    const auto near = [&](double got, double wanted) {
      return got == wanted ||
             (std::isfinite(wanted) && std::abs(got - wanted) <= relative * std::abs(wanted) + absolute);
    };
    if (std::ranges::equal(actual[vertex], expected[vertex], near)) continue;
    std::ostringstream text;
    text.precision(10);
    text << "vertex " << vertex << " has";
    for (const double number : actual[vertex]) text << ' ' << number;
    text << " for";
    for (const double number : expected[vertex]) text << ' ' << number;
    return text.str();
  }
  return "";
}

Table canonical(Table partition) {
  std::map<double, double> names;
  double vertex = 0;
  for (Row& row : partition) row.at(0) = names.emplace(row.at(0), vertex++).first->second;
  return partition;
}

}  // namespace approxgen::test

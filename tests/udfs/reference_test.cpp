// Every bundled algorithm against its serial reference, on every small graph.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "tests/support/files.hpp"
#include "tests/udfs/harness.hpp"

namespace approxgen::test {
namespace {

using namespace reference;

class Reference : public testing::TestWithParam<std::size_t> {
 protected:
  Table values(const std::string& program, const Parameters& parameters = {}) const {
    return table_of(run(program, graph, parameters));
  }

  /// The vertices that reach `target` in at most `limit` hops.
  static std::vector<int> ball(const Table& hops, int target, double limit) {
    std::vector<int> members;
    for (int source = 0; source < std::ssize(hops); ++source) {
      if (hops[source][target] <= limit) members.push_back(source);
    }
    return members;
  }

  const Matrix& matrix = small_graphs()[GetParam()];
  const Graph graph = to_graph(matrix);
  const int size = matrix.size();
};

INSTANTIATE_TEST_SUITE_P(On, Reference, testing::Range<std::size_t>(0, small_graphs().size()),
                         [](const auto& each) { return small_graphs()[each.param].name; });

TEST_P(Reference, PageRank) {
  const RunResult result = run("pagerank", graph);
  EXPECT_EQ(result.supersteps.size(), 20U);
  EXPECT_EQ(difference(table_of(result), pagerank(matrix, 20, 0.85), 1e-5), "");
  EXPECT_NEAR(std::get<double>(figure(result, "total_rank")), 1, 1e-5);
  EXPECT_EQ(difference(values("pagerank", {{"iterations", "3"}, {"damping", "0.5"}}),
                       pagerank(matrix, 3, 0.5), 1e-5),
            "");
  EXPECT_EQ(difference(values("pagerank", {{"iterations", "0"}}), pagerank(matrix, 0, 0.85), 1e-6), "");
  // The second tolerance is far below what floats can resolve.
  for (const char* tolerance : {"1e-7", "1e-20"}) {
    EXPECT_EQ(difference(values("pagerank", {{"tolerance", tolerance}}), pagerank(matrix, 150, 0.85), 1e-4),
              "");
  }
}

TEST_P(Reference, Distances) {
  for (const int source : {0, size / 3, size - 1}) {
    Parameters from{{"source", std::to_string(source)}};
    const Row hops = distances(matrix, source, false);
    const RunResult search = run("bfs", graph, from);
    EXPECT_EQ(difference(table_of(search), column(hops)), "");
    EXPECT_EQ(count(search, "reached"), size - std::ranges::count(hops, infinity));

    const Table lengths = column(distances(matrix, source, true));
    EXPECT_EQ(difference(values("sssp", from), lengths), "");
    for (const char* delta : {"1e-9", "1e9"}) {
      from["delta"] = delta;
      EXPECT_EQ(difference(values("sssp", from), lengths), "") << delta;
    }
  }
}

TEST_P(Reference, Components) {
  const RunResult result = run("wcc", graph);
  const Table expected = components(matrix);
  EXPECT_EQ(difference(canonical(table_of(result)), expected), "");
  EXPECT_EQ(count(result, "components"), std::ssize(std::set(expected.begin(), expected.end())));
}

TEST_P(Reference, TrianglesAndClustering) {
  EXPECT_EQ(count(run("triangles", graph), "triangles"), triangles(matrix));
  EXPECT_EQ(difference(values("lcc"), clustering(matrix), 1e-12), "");
}

TEST_P(Reference, LabelPropagation) {
  EXPECT_EQ(difference(values("cdlp"), label_propagation(matrix, 10)), "");
  EXPECT_EQ(difference(values("cdlp", {{"iterations", "1"}}), label_propagation(matrix, 1)), "");
}

TEST_P(Reference, Katz) {
  const RunResult result = run("katz", graph);
  EXPECT_LT(result.supersteps.size(), 100U) << "the default beta must converge";
  EXPECT_EQ(difference(table_of(result), katz(matrix, std::get<double>(figure(result, "beta")), 130), 1e-3),
            "");
  EXPECT_EQ(difference(values("katz", {{"beta", "0.5"}, {"iterations", "3"}}), katz(matrix, 0.5, 3), 1e-6),
            "");
}

TEST_P(Reference, Adsorption) {
  const Parameters common{{"seed_share", "0.3"}, {"continuation", "0.75"}};
  const auto with = [&](Parameters more) {
    more.insert(common.begin(), common.end());
    return values("adsorption", more);
  };
  const Table injected = with({{"iterations", "0"}});
  const auto seeds =
      std::ranges::count_if(injected, [](const Row& row) { return std::ranges::max(row) == 0.25; });
  EXPECT_NEAR(static_cast<double>(seeds), 0.3 * size, 1.5 * std::sqrt(size));
  EXPECT_EQ(difference(with({}), adsorption(matrix, injected, 0.75, 20), 1e-4, 1e-12), "");
  EXPECT_EQ(difference(with({{"iterations", "99"}, {"tolerance", "1e-5"}}),
                       adsorption(matrix, injected, 0.75, 50), 0, 1e-4),
            "");
}

TEST_P(Reference, BeliefPropagation) {
  const Table priors = values("beliefprop", {{"iterations", "0"}});
  EXPECT_EQ(difference(values("beliefprop"), beliefs(matrix, priors, 0.55, 10), 0, 1e-4), "");
  EXPECT_EQ(difference(values("beliefprop", {{"agreement", "0.2"}, {"iterations", "3"}}),
                       beliefs(matrix, priors, 0.2, 3), 0, 1e-4),
            "");
}

TEST(BeliefPropagation, IsExactOnATree) {
  constexpr int size = 11;
  Matrix tree{"tree", true, Table(size, Row(size, infinity))};
  for (int child = 1; child < size; ++child) tree.weights[(child - 1) / 3][child] = 1;
  const Graph graph = to_graph(tree);
  const Table priors = table_of(run("beliefprop", graph, {{"iterations", "0"}}));
  const Table result = table_of(run("beliefprop", graph, {{"agreement", "0.8"}}));
  EXPECT_EQ(difference(result, marginals(tree, priors, 0.8), 0, 1e-5), "");
  EXPECT_NE(difference(result, priors, 0, 0.05), "");
}

TEST_P(Reference, TopK) {
  const Table by_degree = top_ranked(matrix, matrix.in_degrees(), 5);
  EXPECT_EQ(difference(values("topk"), by_degree), "");

  const ScratchFolder folder;
  const std::string file = folder.path() / "ranks.tsv";
  const RunResult ranked = run("pagerank", graph);
  write_values(ranked, file);
  Row ranks;
  for (const Row& row : table_of(ranked)) ranks.push_back(row[0]);
  for (const int k : {1, 8}) {
    EXPECT_EQ(
        difference(values("topk", {{"k", std::to_string(k)}, {"ranks", file}}), top_ranked(matrix, ranks, k)),
        "");
  }
}

TEST_P(Reference, KMeans) {
  const Table first = values("kmeans", {{"k", "6"}, {"iterations", "0"}});
  std::vector<int> centres;
  for (int vertex = 0; vertex < size; ++vertex) {
    if (first[vertex][1] == 0) centres.push_back(vertex);
  }
  ASSERT_EQ(std::ssize(centres), std::min(6, size));
  EXPECT_EQ(difference(first, kmeans(matrix, centres, 0)), "");
  EXPECT_EQ(difference(values("kmeans", {{"k", "6"}, {"iterations", "1"}}), kmeans(matrix, centres, 1)), "");

  const RunResult result = run("kmeans", graph, {{"k", "6"}});
  const Table expected = kmeans(matrix, centres, 10);
  EXPECT_EQ(difference(table_of(result), expected), "");
  double total = 0;
  for (const Row& row : expected) total += row[1] == infinity ? 0 : row[1];
  EXPECT_EQ(count(result, "total_distance"), total);
}

// The choices are random, so the reference is the definition of a maximal matching.
TEST_P(Reference, Matching) {
  const RunResult result = run("matching", graph);
  const Table partners = table_of(result);
  int matched = 0;
  for (int vertex = 0; vertex < size; ++vertex) {
    const auto across = [&](int other) {
      return (vertex + other) % 2 == 1 && matrix.adjacent(vertex, other);
    };
    if (partners[vertex][0] != infinity) {
      const auto partner = static_cast<int>(partners[vertex][0]);
      EXPECT_TRUE(across(partner) && partners[partner][0] == vertex) << vertex;
      ++matched;
      continue;
    }
    for (int other = 0; other < size; ++other) {
      EXPECT_FALSE(across(other) && partners[other][0] == infinity) << vertex << " could have had " << other;
    }
  }
  EXPECT_EQ(2 * count(result, "matches"), matched);
}

TEST_P(Reference, SemiClustering) {
  EXPECT_EQ(difference(values("semiclustering", {{"boundary_factor", "0.125"}}),
                       semiclusters(matrix, {10, 1, 1, 0.125, 0.001, 50})),
            "");
  const Parameters wider{{"max_members", "4"},       {"kept", "2"},      {"sent", "3"},
                         {"boundary_factor", "0.5"}, {"tolerance", "0"}, {"iterations", "4"}};
  EXPECT_EQ(difference(values("semiclustering", wider), semiclusters(matrix, {4, 2, 3, 0.5, 0, 4})), "");
}

TEST_P(Reference, Neighborhood) {
  const Table hops = all_hops(matrix);
  for (const int limit : {2, size}) {
    Row sketched;
    Row counted;
    for (int vertex = 0; vertex < size; ++vertex) {
      const std::vector<int> members = ball(hops, vertex, limit);
      sketched.push_back(flajolet_martin(members));
      counted.push_back(static_cast<double>(members.size()));
    }
    const Table actual = values("neighborhood", limit == size ? Parameters{} : Parameters{{"hops", "2"}});
    EXPECT_EQ(difference(actual, column(sketched), 1e-12), "");
    EXPECT_EQ(difference(actual, column(counted), 0.6), "");
  }
}

TEST_P(Reference, Diameter) {
  const Table hops = all_hops(matrix);
  const RunResult result = run("diameter", graph);
  const auto& pairs = std::get<Row>(figure(result, "pairs_within"));
  ASSERT_EQ(count(result, "diameter"), std::ssize(pairs) - 1);
  // One step past the end, the sketches must have nothing to add.
  for (std::size_t limit = 0; limit <= pairs.size(); ++limit) {
    double sketched = 0;
    double counted = 0;
    for (int vertex = 0; vertex < size; ++vertex) {
      const std::vector<int> members = ball(hops, vertex, static_cast<double>(limit));
      sketched += hyperloglog(members);
      counted += static_cast<double>(members.size());
    }
    const double actual = pairs[std::min(limit, pairs.size() - 1)];
    EXPECT_NEAR(actual, sketched, 1e-5 * sketched) << limit;
    EXPECT_NEAR(actual, counted, 0.3 * counted) << limit;
  }
  const Table eccentricities = table_of(result);
  for (int vertex = 0; vertex < size; ++vertex) {
    const auto at_that_distance = [&](const Row& from) { return from[vertex] == eccentricities[vertex][0]; };
    EXPECT_TRUE(std::ranges::any_of(hops, at_that_distance)) << vertex;
  }
}

}  // namespace
}  // namespace approxgen::test

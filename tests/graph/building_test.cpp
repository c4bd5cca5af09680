// The builder, subgraphs and views against a naive model, and the generators.
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <set>

#include <approxgen/error.hpp>

#include "runtime/graph/summary.hpp"
#include "tests/graph/graph_checks.hpp"
#include "tests/graph/random_graphs.hpp"

namespace approxgen::test {
namespace {

/// What spell() must say of the graph, worked out with ordered containers.
std::string spell_naively(const RandomEdges& input) {
  const BuildOptions& options = input.options;
  std::map<std::uint64_t, std::set<std::uint64_t>> neighbors;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::multiset<Weight>> weights;
  std::set<std::uint64_t> touched;
  for (std::uint64_t id = 0; id < options.vertex_count; ++id) neighbors[id];
  for (auto [source, target, weight] : input.edges) {
    neighbors[source];
    neighbors[target];
    if (source == target && !options.keep_self_loops) continue;
    if (!options.directed && target < source) std::swap(source, target);
    touched.insert({source, target});
    neighbors[source].insert(target);
    weights[{source, target}].insert(weight);
  }
  std::string text;
  for (const auto& [source, targets] : neighbors) {
    if (!touched.contains(source)) text += fmt::format(" ({})", source);
    for (const std::uint64_t target : targets) {
      for (const Weight weight : weights[{source, target}]) {
        text += fmt::format(" {}{}{}", source, options.directed ? '>' : '-', target);
        if (options.weighted) text += fmt::format("={}", weight);
        if (!options.keep_duplicates) break;
      }
    }
  }
  return text.substr(1);
}

TEST(Build, MatchesANaiveModelInAnyEdgeOrder) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    RandomEdges input(seed);
    const Graph graph = input.build();
    ASSERT_EQ(spell(graph), spell_naively(input));
    ASSERT_EQ(layout_fault(graph), "");
    std::shuffle(input.edges.begin(), input.edges.end(), Random(seed));
    if (!input.options.keep_duplicates) input.edges.push_back(input.edges.front());
    ASSERT_TRUE(same_layout(graph, input.build()));
    input.options.keep_self_loops = input.options.keep_duplicates = false;
    ASSERT_EQ(graph.edge_count(), input.build().arc_count() / (graph.directed() ? 1 : 2));
  }
}

TEST(Build, HandlesGraphsWithNoEdges) {
  EXPECT_EQ(Graph().vertex_count(), 0U);
  EXPECT_EQ(Graph().edge_count(), 0U);
  EXPECT_EQ(build_graph({}).arc_count(), 0U);
  const Graph lone = build_graph({}, {.weighted = true, .vertex_count = 2});
  EXPECT_EQ(spell(lone), "(0) (1)");
  EXPECT_TRUE(lone.weighted());
  EXPECT_EQ(induced_subgraph(lone, {}).vertex_count(), 0U);
}

TEST(Build, RefusesWeightsThatAreNotFiniteAndNotesNegativeOnes) {
  EXPECT_THROW(build_graph(std::vector<InputEdge>{{0, 1, NAN}}, {.weighted = true}), Error);
  EXPECT_EQ(build_graph(std::vector<InputEdge>{{0, 1, 2}, {1, 2, -1}}, {.weighted = true}).negative_weight(),
            "edge 2");
}

TEST(Subgraph, IsTheGraphOfTheEdgesAmongTheChosen) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    RandomEdges input(seed);
    const Graph graph = input.build();
    const auto is_chosen = [&](std::uint64_t id) { return id == 0 || detail::mix(seed, id) % 3 != 0; };
    std::erase_if(input.edges,
                  [&](const InputEdge& edge) { return !is_chosen(edge.source) || !is_chosen(edge.target); });
    input.options.vertex_count = 1;
    const Graph expected = input.build();
    std::vector<VertexId> chosen;
    for (VertexId vertex = 0; vertex < expected.vertex_count(); ++vertex) {
      chosen.insert(chosen.begin(), 2, graph.vertex(*graph.find(expected.name(expected.label(vertex)))));
    }
    const Graph part = induced_subgraph(graph, chosen);
    ASSERT_EQ(spell(part), spell(expected));
    ASSERT_TRUE(same_layout(part, expected));
  }
  EXPECT_THROW(induced_subgraph(Graph(), std::vector<VertexId>{0}), Error);
}

TEST(Along, IgnoresDirectionAndKeepsVertexIds) {
  const Graph graph =
      build_graph(std::vector<InputEdge>{{1, 2, 5}, {2, 1, 3}, {3, 1, 4}}, {.weighted = true});
  EXPECT_EQ(spell(graph.along(Flow::forward)), "1>2=5 2>1=3 3>1=4");
  EXPECT_EQ(spell(graph.along(Flow::undirected)), "1-2=3 1-3=4");
  EXPECT_EQ(spell(graph.along(Flow::both_ways)), "1-2=3 1-2=5 1-3=4");
  EXPECT_EQ(graph.along(Flow::both_ways).edge_count(), 2U);
  EXPECT_EQ(graph.along(Flow::undirected).out().targets, graph.along(Flow::undirected).out().targets);
  for (VertexId vertex = 0; vertex < 3; ++vertex)
    EXPECT_EQ(graph.along(Flow::undirected).label(vertex), graph.label(vertex));
}

TEST(Generators, GiveOneGraphOnAnyNumberOfThreadsAndAnotherForAnotherSeed) {
  for (const std::string spec :
       {"gen:social:vertices=8000,degree=30", "gen:social:vertices=6000,degree=20,directed=1,weighted=1",
        "gen:kronecker:scale=13,weighted=1", "gen:uniform:vertices=20000,directed=1",
        "gen:grid:rows=200,weighted=1"}) {
    SCOPED_TRACE(spec);
    const ThreadCount one(1);
    const Graph graph = load_graph(spec);
    const ThreadCount three(3);
    EXPECT_EQ(layout_fault(graph), "");
    EXPECT_TRUE(same_layout(graph, load_graph(spec)));
    EXPECT_FALSE(same_layout(graph, load_graph(spec + ",seed=2")));
  }
}

TEST(Generators, HaveTheSizesAskedFor) {
  EXPECT_EQ(spell(load_graph("gen:grid:rows=2,columns=3")), "0-1 0-3 1-2 1-4 2-5 3-4 4-5");
  EXPECT_EQ(spell(load_graph("gen:grid:vertices=3")), "0-1 0-2");
  EXPECT_EQ(spell(load_graph("gen:social:vertices=1")), "(0)");
  EXPECT_EQ(load_graph("gen:social:vertices=9,degree=0").arc_count(), 0U);
  for (const char* spec : {"gen:uniform:scale=14,degree=20", "gen:social:scale=14,degree=20",
                           "gen:social:scale=14,degree=20,directed=1"}) {
    EXPECT_NEAR(static_cast<double>(load_graph(spec).arc_count()) / (1 << 14), 20, 1.5) << spec;
  }
  // Graph500's parameters leave about 0.91 million distinct edges at this scale.
  EXPECT_NEAR(static_cast<double>(load_graph("gen:kronecker:scale=16").edge_count()), 910'000, 3'000);
}

TEST(Generators, SocialHasHubsAndTriangles) {
  const Graph graph = load_graph("gen:social:vertices=20000,degree=30");
  const detail::DegreeSummary degrees = detail::summarise_degrees(graph.out(), graph.vertex_count());
  EXPECT_GT(degrees.most, 30 * degrees.median);
  Random random(1);
  int closed = 0;
  constexpr int wedges = 4000;
  for (int wedge = 0; wedge < wedges; ++wedge) {
    const Neighbors row =
        graph.out().neighbors(static_cast<VertexId>(random.below(graph.vertex_count() * 9 / 10)));
    closed += std::ranges::binary_search(graph.out().neighbors(row[random.below(row.size())]),
                                         row[random.below(row.size())])
                  ? 1
                  : 0;
  }
  EXPECT_GT(closed, wedges / 10);  // A uniform graph of this size closes one wedge in 700.
}

TEST(Generators, NameTheMistakeInASpec) {
  for (const auto& [spec, part] :
       std::map<std::string, std::string>{{"gen:socail", "did you mean 'social'"},
                                          {"gen:social:vertcies=9", "did you mean 'vertices'"},
                                          {"gen:social:vertices=1e12", "from 1 to 2147483647"},
                                          {"gen:uniform:degree=x", "not 'x'"},
                                          {"gen:grid:seed=1,seed=2", "given twice"},
                                          {"gen:kronecker:scale=30,degree=1e6", "GB of memory"}}) {
    try {
      load_graph(spec);
      ADD_FAILURE() << spec;
    } catch (const Error& error) {
      EXPECT_NE(std::string(error.what()).find(part), std::string::npos) << error.what();
    }
  }
}

TEST(Summary, CountsComponentsAndDegrees) {
  const Graph graph = build_graph(std::vector<InputEdge>{{0, 1, -2}, {0, 2, 7}, {3, 4, 1}},
                                  {.directed = false, .weighted = true, .vertex_count = 6});
  const detail::GraphSummary summary = detail::summarise(graph);
  EXPECT_EQ(std::tuple(summary.components, summary.largest_component, summary.isolated_vertices),
            std::tuple(3U, 3U, 1U));
  EXPECT_EQ(std::pair(*summary.least_weight, *summary.most_weight), std::pair(-2.0, 7.0));
  EXPECT_EQ(detail::summarise_degrees(graph.out(), 6).histogram, (std::vector<std::uint64_t>{1, 4, 1}));
}

}  // namespace
}  // namespace approxgen::test

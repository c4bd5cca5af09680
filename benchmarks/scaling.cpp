// How PageRank scales with the threads and with the size of the graph.
#include <malloc.h>

#include <filesystem>
#include <fstream>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>
#include <approxgen/program.hpp>

#include "benchmarks/bench.hpp"
#include "benchmarks/timing.hpp"

namespace approxgen::bench {
namespace {

RunResult run_pagerank(const Graph& graph, int threads, bool balance = true) {
  RunOptions options;
  options.threads = threads;
  options.balance = balance;
  return find_program("pagerank").run(graph, options);
}

// Each spoke has parallel edges to the hub. With one each, the spokes together would outweigh the hub.
Graph one_hub() {
  constexpr std::uint64_t spokes = 200'000;
  constexpr std::uint64_t edges_each = 100;
  std::vector<InputEdge> edges(spokes * edges_each);
  for (std::uint64_t edge = 0; edge < edges.size(); ++edge) edges[edge] = {1 + edge % spokes, 0};
  return build_graph(edges, {.keep_duplicates = true});
}

// The settings take turns, so that a change in the machine's load touches them all alike.
void print_speedup(const std::string& name, const Graph& graph, const Settings& settings,
                   const Print& print) {
  Timing one, all, unbalanced;
  for (int trial = 0; trial < settings.trials; ++trial) {
    one.seconds.push_back(run_pagerank(graph, 1).seconds());
    all.seconds.push_back(run_pagerank(graph, settings.threads).seconds());
    unbalanced.seconds.push_back(run_pagerank(graph, settings.threads, false).seconds());
  }
  print(fmt::format("| {} | {} | {} | {:.2f} | {:.2f} |", name, one.text(), all.text(),
                    one.median() / all.median(), one.median() / unbalanced.median()));
}

void reset_peak_memory() {
  malloc_trim(0);
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush))
    throw Error("cannot reset the peak memory");
}

double peak_memory_bytes() {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
  }
  throw Error("cannot read the peak memory");
}

std::string short_name(const std::string& source) { return std::filesystem::path(source).filename(); }

}  // namespace

void compare_threads(const Settings& settings, const Print& print) {
  print(fmt::format("| Graph | 1 thread, ms | {} threads, ms | Speed-up | Without balancing |",
                    settings.threads));
  print("|---|---:|---:|---:|---:|");
  LoadOptions options;
  options.undirected = true;
  const std::vector<std::string> defaults{"gen:social:vertices=300000"};
  for (const std::string& name : settings.graphs.empty() ? defaults : settings.graphs) {
    print_speedup(short_name(name), load_graph(name, options), settings, print);
  }
  print_speedup("one hub", one_hub(), settings, print);
  print("");
}

void compare_sizes(const Settings& settings, const Print& print) {
  print(
      "| Graph | Edges | Median ms (range) | ns per edge and update | Peak bytes per edge, running | Loading "
      "|");
  print("|---|---:|---:|---:|---:|---:|");
  const std::vector<std::string> defaults{"gen:social:vertices=500000,degree=40",
                                          "gen:social:vertices=5000000,degree=40"};
  for (const std::string& name : settings.graphs.empty() ? defaults : settings.graphs) {
    reset_peak_memory();
    const Graph graph = load_graph(name);
    const auto edges = static_cast<double>(graph.edge_count());
    if (edges == 0) throw Error(name + " has no edges");
    const double loading = peak_memory_bytes();

    reset_peak_memory();
    Timing timing;
    double updates = 0;
    for (int trial = 0; trial < settings.trials; ++trial) {
      const RunResult result = run_pagerank(graph, settings.threads);
      timing.seconds.push_back(result.seconds());
      updates = static_cast<double>(result.supersteps.size());
    }
    print(fmt::format("| {} | {} | {} | {:.2f} | {:.1f} | {:.1f} |", short_name(name), graph.edge_count(),
                      timing.text(), 1e9 * timing.median() / (edges * updates), peak_memory_bytes() / edges,
                      loading / edges));
  }
  print("");
}

}  // namespace approxgen::bench

// igraph's own functions. Its default handler ends the process on an error, so no result code is checked.
#include <igraph.h>

#include <cmath>

#include "benchmarks/peer.hpp"

namespace approxgen::bench {
namespace {

class Igraph final : public Peer {
 public:
  explicit Igraph(const Problem& problem) : problem_(problem) {
    std::vector<igraph_integer_t> ends;
    problem.for_each_arc([&](igraph_integer_t from, igraph_integer_t to, Weight weight) {
      if (to > from) return;
      ends.insert(ends.end(), {from, to});
      weights_.push_back(weight);
    });
    igraph_vector_int_t view;
    igraph_create(&graph_, igraph_vector_int_view(&view, ends.data(), std::ssize(ends)),
                  problem.graph.vertex_count(), IGRAPH_UNDIRECTED);
    igraph_vector_init(&reals_, 0);
    igraph_vector_int_init(&integers_, 0);
    igraph_matrix_init(&distances_, 0, 0);
  }
  Igraph(const Igraph&) = delete;
  ~Igraph() override {
    igraph_matrix_destroy(&distances_);
    igraph_vector_int_destroy(&integers_);
    igraph_vector_destroy(&reals_);
    igraph_destroy(&graph_);
  }

  std::vector<Timing> time(const std::string& algorithm) override {
    const std::string name = algorithm == "pagerank" ? "igraph (PRPACK, to convergence)" : "igraph";
    return {time_once(name, [&] { return run(algorithm); })};
  }

 private:
  std::optional<std::int64_t> run(const std::string& algorithm) {
    if (algorithm == "pagerank") {
      igraph_pagerank(&graph_, IGRAPH_PAGERANK_ALGO_PRPACK, &reals_, nullptr, igraph_vss_all(), false,
                      pagerank_damping, nullptr, nullptr);
      return std::nullopt;
    }
    if (algorithm == "triangles") {
      igraph_adjacent_triangles(&graph_, &reals_, igraph_vss_all());
      return std::llround(igraph_vector_sum(&reals_) / 3);
    }
    if (algorithm == "wcc") {
      igraph_integer_t count = 0;
      igraph_connected_components(&graph_, &integers_, nullptr, &count, IGRAPH_WEAK);
      return count;
    }
    if (algorithm == "bfs") {
      igraph_bfs_simple(&graph_, problem_.source.rank, IGRAPH_OUT, &integers_, nullptr, nullptr);
      return igraph_vector_int_size(&integers_);
    }
    igraph_vector_t view;
    igraph_distances_dijkstra(&graph_, &distances_, igraph_vss_1(problem_.source.rank), igraph_vss_all(),
                              igraph_vector_view(&view, weights_.data(), std::ssize(weights_)), IGRAPH_OUT);
    const double* const first = igraph_matrix_get_ptr(&distances_, 0, 0);
    return std::count_if(first, first + problem_.graph.vertex_count(),
                         [](double distance) { return std::isfinite(distance); });
  }

  const Problem& problem_;
  std::vector<double> weights_;
  igraph_t graph_{};
  igraph_vector_t reals_{};
  igraph_vector_int_t integers_{};
  igraph_matrix_t distances_{};
};

}  // namespace

std::unique_ptr<Peer> make_igraph(const Problem& problem) { return std::make_unique<Igraph>(problem); }

}  // namespace approxgen::bench

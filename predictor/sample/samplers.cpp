// The four samplers. They share one walk, and differ in where it starts again and which steps it accepts.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <approxgen/error.hpp>
#include <approxgen/graph_io.hpp>
#include <approxgen/random.hpp>
#include <approxgen/sample.hpp>

#include "runtime/support/nearest_name.hpp"

namespace approxgen {
namespace {

constexpr double restart_probability = 0.15;
constexpr VertexId vertices_per_hub = 100;
/// A walk that finds nothing new in this many steps has used up what it can reach.
constexpr unsigned patience = 256;
/// Long enough to link a kept vertex to the core of a small world.
constexpr unsigned steps_from_kept_vertex = 16;

struct MethodName {
  std::string_view brief;
  std::string_view full;
};
constexpr std::array<MethodName, 4> method_names{{{"brj", "biased-random-jump"},
                                                  {"rj", "random-jump"},
                                                  {"mhrw", "metropolis-hastings"},
                                                  {"rw", "random-walk"}}};

std::vector<VertexId> find_hubs(const Graph& graph) {
  std::vector<VertexId> vertices(graph.vertex_count());
  std::iota(vertices.begin(), vertices.end(), VertexId{0});
  const auto last = vertices.begin() + std::max<VertexId>(1, graph.vertex_count() / vertices_per_hub);
  std::nth_element(vertices.begin(), last - 1, vertices.end(), [&out = graph.out()](VertexId a, VertexId b) {
    return std::pair(out.degree(a), b) > std::pair(out.degree(b), a);
  });
  std::vector<VertexId> hubs(vertices.begin(), last);
  // nth_element's order differs between standard libraries, and a seed must not.
  std::sort(hubs.begin(), hubs.end());
  return hubs;
}

/// The vertices found so far, and whether they are enough.
class Selection {
 public:
  Selection(const Graph& graph, const SampleOptions& options)
      : graph_(graph),
        wanted_(std::max<std::size_t>(1, std::llround(options.ratio * graph.vertex_count()))),
        max_arcs_(options.max_arcs),
        chosen_(graph.vertex_count()) {}

  bool full() const { return order_.size() >= wanted_ || (max_arcs_ != 0 && arcs_ >= max_arcs_); }
  bool contains(VertexId vertex) const { return chosen_[vertex] != 0; }

  bool add(VertexId vertex) {
    if (contains(vertex)) return false;
    if (max_arcs_ != 0) {
      const EdgeIndex outgoing = count_chosen(graph_.out().neighbors(vertex));
      arcs_ += outgoing + (graph_.directed() ? count_chosen(graph_.in().neighbors(vertex)) : outgoing);
    }
    chosen_[vertex] = 1;
    order_.push_back(vertex);
    return true;
  }

  std::vector<VertexId> take() { return std::move(order_); }

 private:
  EdgeIndex count_chosen(Neighbors vertices) const {
    EdgeIndex count = 0;
    for (const VertexId vertex : vertices) count += chosen_[vertex];
    return count;
  }

  const Graph& graph_;
  std::size_t wanted_;
  EdgeIndex max_arcs_;
  EdgeIndex arcs_ = 0;
  std::vector<std::uint8_t> chosen_;
  std::vector<VertexId> order_;
};

class Walker {
 public:
  Walker(const Graph& graph, const SampleOptions& options)
      : graph_(graph),
        method_(options.method),
        random_(detail::mix(options.seed, 0)),
        found_(graph, options) {
    if (method_ == SampleMethod::biased_random_jump) starts_ = find_hubs(graph);
    if (method_ == SampleMethod::random_walk) starts_ = {any_vertex()};
  }

  std::vector<VertexId> walk(const std::vector<VertexId>& keep) {
    for (const VertexId vertex : keep) found_.add(vertex);
    for (const VertexId vertex : keep) lead_away_from(vertex);

    VertexId here = start();
    unsigned fruitless = 0;
    while (!found_.full()) {
      fruitless = found_.add(here) ? 0 : fruitless + 1;
      here = fruitless < patience ? next(here) : escape();
    }
    return found_.take();
  }

 private:
  VertexId pick(Neighbors vertices) { return vertices[random_.below(vertices.size())]; }
  VertexId any_vertex() { return static_cast<VertexId>(random_.below(graph_.vertex_count())); }
  VertexId start() { return starts_.empty() ? any_vertex() : pick(starts_); }

  void lead_away_from(VertexId here) {
    for (unsigned step = 0; step < steps_from_kept_vertex; ++step) {
      if (found_.full() || graph_.out().degree(here) == 0) return;
      here = pick(graph_.out().neighbors(here));
      found_.add(here);
    }
  }

  VertexId next(VertexId here) {
    if (method_ == SampleMethod::metropolis_hastings) return next_unbiased(here);
    const Neighbors ahead = graph_.out().neighbors(here);
    return ahead.empty() || random_.uniform() < restart_probability ? start() : pick(ahead);
  }

  // The correction needs a walk that can be reversed, so this one ignores direction.
  VertexId next_unbiased(VertexId here) {
    const auto degree = [&](VertexId vertex) {
      return std::uint64_t{graph_.out().degree(vertex)} + graph_.in().degree(vertex);
    };
    if (degree(here) == 0) return start();
    const Neighbors out = graph_.out().neighbors(here);
    const std::uint64_t arc = random_.below(degree(here));
    const VertexId proposed = arc < out.size() ? out[arc] : graph_.in().neighbors(here)[arc - out.size()];
    return random_.below(degree(proposed)) < degree(here) ? proposed : here;
  }

  // Moves to a vertex that is not in the sample, and lets later walks start there, so that every graph ends.
  VertexId escape() {
    if (unseen_.empty()) {
      unseen_.resize(graph_.vertex_count());
      std::iota(unseen_.begin(), unseen_.end(), VertexId{0});
    }
    VertexId vertex = 0;
    do {
      std::swap(unseen_[random_.below(unseen_.size())], unseen_.back());
      vertex = unseen_.back();
      unseen_.pop_back();
    } while (found_.contains(vertex));
    if (method_ == SampleMethod::random_walk) starts_.clear();
    if (method_ == SampleMethod::random_walk || !starts_.empty()) starts_.push_back(vertex);
    return vertex;
  }

  const Graph& graph_;
  SampleMethod method_;
  Random random_;
  Selection found_;
  /// Where a walk may start. Empty for anywhere.
  std::vector<VertexId> starts_;
  /// Holds every vertex that is not in the sample, once escape() has been needed.
  std::vector<VertexId> unseen_;
};

}  // namespace

std::string_view to_string(SampleMethod method) {
  return method_names.at(static_cast<std::size_t>(method)).brief;
}

SampleMethod parse_sample_method(std::string_view name) {
  std::vector<std::string> known;
  for (const MethodName& method : method_names) {
    if (name == method.brief || name == method.full) return static_cast<SampleMethod>(known.size());
    known.emplace_back(method.brief);
  }
  throw UsageError(fmt::format("unknown sampler '{}'{}", name, detail::suggest_name(name, known)));
}

std::vector<VertexId> sample_vertices(const Graph& graph, const SampleOptions& options) {
  if (std::isnan(options.ratio) || options.ratio <= 0 || options.ratio > 1) {
    throw UsageError(fmt::format("a sample's ratio must be above 0 and at most 1, not {}", options.ratio));
  }
  for (const VertexId vertex : options.keep) {
    if (vertex >= graph.vertex_count()) {
      throw Error(fmt::format("cannot keep vertex {} of a graph with {}", vertex, graph.vertex_count()));
    }
  }
  if (graph.vertex_count() == 0) return {};
  return Walker(graph, options).walk(options.keep);
}

Graph sample_graph(const Graph& graph, const SampleOptions& options) {
  return induced_subgraph(graph, sample_vertices(graph, options));
}

}  // namespace approxgen

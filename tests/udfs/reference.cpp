#include "tests/udfs/reference.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <map>
#include <numeric>
#include <set>

#include <approxgen/random.hpp>

namespace approxgen::reference {
namespace {

struct Arc {
  int from;
  int to;
  double weight;
};

std::vector<Arc> arcs_of(const Matrix& graph) {
  std::vector<Arc> arcs;
  for (int from = 0; from < graph.size(); ++from) {
    for (int to = 0; to < graph.size(); ++to) {
      if (graph.arc(from, to)) arcs.push_back({from, to, graph.weights[from][to]});
    }
  }
  return arcs;
}

std::vector<int> neighbors_of(const Matrix& graph, int vertex) {
  std::vector<int> neighbors;
  for (int other = 0; other < graph.size(); ++other) {
    if (graph.adjacent(vertex, other)) neighbors.push_back(other);
  }
  return neighbors;
}

// In this order of fields, a set holds the best cluster first.
struct Cluster {
  float negated_score;
  int size;
  std::set<int> members;

  auto operator<=>(const Cluster&) const = default;
};

Cluster scored(const Table& weights, const Row& strengths, const std::set<int>& members, double factor) {
  double inside = 0;
  double boundary = 0;
  for (const int a : members) {
    boundary += strengths[a];
    for (const int b : members) {
      if (weights[a][b] == infinity) continue;
      inside += weights[a][b] / 2;
      boundary -= weights[a][b];
    }
  }
  const auto size = static_cast<double>(members.size());
  return {static_cast<float>((factor * boundary - inside) / std::max(1.0, size * (size - 1) / 2)),
          static_cast<int>(size), members};
}

void keep_best(std::set<Cluster>& clusters, int count) {
  while (std::ssize(clusters) > count) clusters.erase(std::prev(clusters.end()));
}

}  // namespace

Row Matrix::in_degrees() const {
  Row degrees(size());
  for (const Arc each : arcs_of(*this)) ++degrees[each.to];
  return degrees;
}

Matrix Matrix::undirected() const {
  Matrix both{name, false, weights};
  for (const auto [from, to, weight] : arcs_of(*this)) {
    both.weights[to][from] = std::min(weight, weights[to][from]);
  }
  return both;
}

Row distances(const Matrix& graph, int source, bool weighted) {
  Row distance(graph.size(), infinity);
  distance[source] = 0;
  for (std::deque<int> queue{source}; !queue.empty(); queue.pop_front()) {
    const int from = queue.front();
    const double* const weights = graph.weights[from].data();
    for (int to = 0, size = graph.size(); to < size; ++to) {
      if (weights[to] == infinity) continue;
      const double through = distance[from] + (weighted ? weights[to] : 1);
      if (through >= distance[to]) continue;
      distance[to] = through;
      queue.push_back(to);
    }
  }
  return distance;
}

Table all_hops(const Matrix& graph) {
  Table hops;
  for (int source = 0; source < graph.size(); ++source) hops.push_back(distances(graph, source, false));
  return hops;
}

Table column(const Row& numbers) {
  Table table;
  for (const double number : numbers) table.push_back({number});
  return table;
}

Table pagerank(const Matrix& graph, int iterations, double damping) {
  const std::vector<Arc> arcs = arcs_of(graph);
  const int size = graph.size();
  Row degree(size);
  for (const Arc arc : arcs) ++degree[arc.from];
  Row rank(size, 1.0 / size);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    double in_sinks = 0;
    for (int vertex = 0; vertex < size; ++vertex) in_sinks += degree[vertex] == 0 ? rank[vertex] : 0;
    Row next(size, (1 - damping) / size + damping * in_sinks / size);
    for (const Arc arc : arcs) next[arc.to] += damping * rank[arc.from] / degree[arc.from];
    rank = next;
  }
  return column(rank);
}

Table components(const Matrix& graph) {
  const Matrix both = graph.undirected();
  Table lowest(graph.size());
  for (int root = 0; root < graph.size(); ++root) {
    if (!lowest[root].empty()) continue;
    const Row hops = distances(both, root, false);
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      if (hops[vertex] != infinity) lowest[vertex].push_back(root);
    }
  }
  return lowest;
}

long triangles(const Matrix& graph) {
  long count = 0;
  for (const Arc arc : arcs_of(graph.undirected())) {
    for (int third = 0; third < graph.size(); ++third) {
      count += graph.adjacent(arc.from, third) && graph.adjacent(arc.to, third) ? 1 : 0;
    }
  }
  return count / 6;
}

Table clustering(const Matrix& graph) {
  Row coefficients;
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    const std::vector<int> around = neighbors_of(graph, vertex);
    double arcs = 0;
    for (const int a : around) {
      for (const int b : around) arcs += graph.arc(a, b) ? 1 : 0;
    }
    const auto size = static_cast<double>(around.size());
    coefficients.push_back(size < 2 ? 0 : arcs / (size * (size - 1)));
  }
  return column(coefficients);
}

Table label_propagation(const Matrix& graph, int iterations) {
  const std::vector<Arc> arcs = arcs_of(graph);
  Row labels(graph.size());
  std::iota(labels.begin(), labels.end(), 0);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    std::map<int, std::map<double, int>> votes;
    for (const Arc arc : arcs) {
      ++votes[arc.to][labels[arc.from]];
      ++votes[arc.from][labels[arc.to]];
    }
    for (const auto& [vertex, counts] : votes) {
      labels[vertex] = std::ranges::max_element(counts, {}, &std::pair<const double, int>::second)->first;
    }
  }
  return column(labels);
}

Table katz(const Matrix& graph, double beta, int longest_walk) {
  const std::vector<Arc> arcs = arcs_of(graph);
  Row total(graph.size());
  Row walks(graph.size(), 1);
  for (int length = 1; length <= longest_walk; ++length) {
    Row longer(graph.size());
    for (const Arc arc : arcs) longer[arc.to] += walks[arc.from];
    walks = longer;
    for (int vertex = 0; vertex < graph.size(); ++vertex)
      total[vertex] += std::pow(beta, length) * walks[vertex];
  }
  return column(total);
}

Table adsorption(const Matrix& graph, const Table& injected, double continuation, int iterations) {
  const std::vector<Arc> arcs = arcs_of(graph);
  Row incoming(graph.size());
  for (const Arc arc : arcs) incoming[arc.to] += arc.weight;
  Table scores = injected;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    Table next = injected;
    for (const auto [from, to, weight] : arcs) {
      for (std::size_t i = 0; weight > 0 && i < next[to].size(); ++i) {
        next[to][i] += continuation * weight / incoming[to] * scores[from][i];
      }
    }
    scores = next;
  }
  return scores;
}

Table beliefs(const Matrix& graph, const Table& priors, double agreement, int iterations) {
  std::vector<std::vector<int>> around(graph.size());
  for (int vertex = 0; vertex < graph.size(); ++vertex) around[vertex] = neighbors_of(graph, vertex);
  Table messages(graph.size(), Row(graph.size(), 0.5));
  const auto chance = [&](int vertex, int left_out) {
    double one = priors[vertex][0];
    double zero = 1 - one;
    for (const int other : around[vertex]) {
      if (other == left_out) continue;
      one *= messages[other][vertex];
      zero *= 1 - messages[other][vertex];
    }
    return one / (one + zero);
  };
  for (int iteration = 0; iteration < iterations; ++iteration) {
    Table next = messages;
    for (int from = 0; from < graph.size(); ++from) {
      for (const int to : around[from]) {
        const double one = chance(from, to);
        next[from][to] = agreement * one + (1 - agreement) * (1 - one);
      }
    }
    messages = next;
  }
  Table result(graph.size());
  for (int vertex = 0; vertex < graph.size(); ++vertex) result[vertex] = {chance(vertex, -1)};
  return result;
}

Table marginals(const Matrix& graph, const Table& priors, double agreement) {
  const std::vector<Arc> arcs = arcs_of(graph.undirected());
  Row ones(graph.size());
  double all = 0;
  for (int states = 0; states < 1 << graph.size(); ++states) {
    const auto state = [&](int vertex) { return (states >> vertex) & 1; };
    double weight = 1;
    for (int v = 0; v < graph.size(); ++v) weight *= state(v) == 1 ? priors[v][0] : 1 - priors[v][0];
    for (const Arc arc : arcs) {
      if (arc.from < arc.to) weight *= state(arc.from) == state(arc.to) ? agreement : 1 - agreement;
    }
    for (int v = 0; v < graph.size(); ++v) ones[v] += state(v) * weight;
    all += weight;
  }
  for (double& one : ones) one /= all;
  return column(ones);
}

Table top_ranked(const Matrix& graph, const Row& ranks, int k) {
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](int a, int b) { return ranks[a] > ranks[b]; });
  Table lists(graph.size());
  for (const int source : order) {
    const Row hops = distances(graph, source, false);
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      if (hops[vertex] != infinity && std::ssize(lists[vertex]) < k) lists[vertex].push_back(source);
    }
  }
  return lists;
}

Table kmeans(const Matrix& graph, std::vector<int> centres, int iterations) {
  const Matrix both = graph.undirected();
  for (int iteration = 0;; ++iteration) {
    Table cells(graph.size(), {infinity, infinity});
    for (const int centre : centres) {
      const Row hops = distances(both, centre, false);
      for (int vertex = 0; vertex < graph.size(); ++vertex) {
        if (hops[vertex] < cells[vertex][1]) cells[vertex] = {static_cast<double>(centre), hops[vertex]};
      }
    }
    if (iteration == iterations) return cells;
    for (int& centre : centres) {
      const auto in_cell = [&cells, old = centre](int vertex) { return cells[vertex][0] == old; };
      long most = 0;
      for (int vertex = 0; vertex < graph.size(); ++vertex) {
        const long links = in_cell(vertex) ? std::ranges::count_if(neighbors_of(both, vertex), in_cell) : 0;
        if (links > most) centre = vertex;
        most = std::max(most, links);
      }
    }
  }
}

Table semiclusters(const Matrix& graph, const SemiClusterOptions& options) {
  const Matrix both = graph.undirected();
  const std::vector<Arc> arcs = arcs_of(both);
  Row strengths(graph.size());
  for (const Arc arc : arcs) strengths[arc.from] += arc.weight;
  const auto with = [&](std::set<int> members, int vertex) {
    members.insert(vertex);
    return scored(both.weights, strengths, members, options.boundary_factor);
  };

  std::vector<std::set<Cluster>> kept(graph.size());
  for (int vertex = 0; vertex < graph.size(); ++vertex) kept[vertex] = {with({}, vertex)};
  auto sent = kept;
  for (int iteration = 0; iteration < options.iterations; ++iteration) {
    std::vector<std::set<Cluster>> seen(graph.size());
    for (const Arc arc : arcs) {
      for (const Cluster& cluster : sent[arc.from]) {
        seen[arc.to].insert(cluster);
        if (cluster.size < options.max_members) seen[arc.to].insert(with(cluster.members, arc.to));
      }
    }
    double updated = 0;
    double held = 0;
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      const std::set<Cluster> before = kept[vertex];
      for (const Cluster& cluster : seen[vertex]) {
        if (cluster.members.contains(vertex)) kept[vertex].insert(cluster);
      }
      keep_best(kept[vertex], options.kept);
      keep_best(seen[vertex], options.sent);
      for (const Cluster& cluster : kept[vertex]) updated += before.contains(cluster) ? 0 : 1;
      held += static_cast<double>(kept[vertex].size());
    }
    sent = seen;
    if (updated < options.tolerance * held) break;
  }

  Table table(graph.size());
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    for (const auto& [negated_score, size, members] : kept[vertex]) {
      table[vertex].push_back(-negated_score);
      table[vertex].insert(table[vertex].end(), members.begin(), members.end());
    }
  }
  return table;
}

double flajolet_martin(const std::vector<int>& members) {
  constexpr int strings = 32;
  std::vector<unsigned long> seen(strings);
  for (const int member : members) {
    Random hash(member);
    for (unsigned long& bits : seen) bits |= 1UL << std::countr_zero(hash());
  }
  double mean = 0;
  for (const unsigned long bits : seen) mean += std::countr_one(bits) / double{strings};
  return (std::pow(2, mean) - std::pow(2, -1.75 * mean)) / 0.77351;
}

double hyperloglog(const std::vector<int>& members) {
  constexpr int registers = 64;
  std::vector<int> levels(registers);
  for (const int member : members) {
    Random hash(member);
    int& level = levels[hash.below(registers)];
    level = std::max(level, 1 + std::countr_zero(hash()));
  }
  double harmonic = 0;
  for (const int level : levels) harmonic += std::ldexp(1, -level);
  const double raw = 0.709 * registers * registers / harmonic;
  const auto empty = static_cast<double>(std::ranges::count(levels, 0));
  return raw <= 2.5 * registers && empty > 0 ? registers * std::log(registers / empty) : raw;
}

}  // namespace approxgen::reference

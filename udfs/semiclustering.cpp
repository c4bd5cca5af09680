// Pregel's semi-clustering. A vertex tries itself in every cluster that it is sent, passes on the best of
// all that it saw, and keeps the best that it belongs to.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// Small overlapping groups with heavy edges inside and light ones out; gives each vertex's best groups.
struct SemiClustering {
  static constexpr int capacity = 12;
  struct Cluster {
    float score = 0;
    float inside = 0;
    float boundary = 0;
    int size = 0;
    std::array<Label, capacity> members;  // Ascending; the unused ones come last.
  };
  using Clusters = std::vector<Cluster>;  // The best first.
  using Value = Clusters;
  using Message = Clusters;
  struct Aggregates {
    Sum<double> updated;
    Sum<double> held;
  };
  struct Group {
    float score;
    std::vector<Label> members;
  };
  static constexpr Flow flow = Flow::undirected;
  static constexpr const char* metric_name = "normalized L1 of each vertex's best score";

  /// The most vertices in a cluster, up to 12.
  int max_members = 10;
  /// The number of clusters that a vertex keeps.
  int kept = 1;
  /// The number of clusters that a vertex passes on.
  int sent = 1;
  /// How much an edge that leaves a cluster counts against it, from 0 to 1.
  float boundary_factor = 0.1F;
  /// Stop once an update replaces less than this share of the clusters kept.
  double tolerance = 0.001;
  /// The most updates.
  int iterations = 50;

  void setup(const Graph&) {
    if (max_members < 1 || max_members > capacity) throw Error("max_members must be from 1 to 12");
    if (kept < 1 || sent < 1) throw Error("kept and sent must be at least 1");
    if (!(boundary_factor >= 0 && boundary_factor <= 1)) throw Error("boundary_factor must be from 0 to 1");
    if (!(tolerance >= 0) || iterations < 0) throw Error("tolerance and iterations must not be negative");
  }

  void init(Vertex<SemiClustering>& vertex) const {
    vertex.value() = {joined(Cluster{}, vertex.label(), 0, strength(vertex))};
    vertex.broadcast(vertex.value());
  }

  void master(Master<SemiClustering>& master) {
    const bool settled = master.totals().updated.value() < tolerance * master.totals().held.value();
    if (settled || master.superstep() >= iterations) master.stop();
  }

  void compute(Vertex<SemiClustering>& vertex, Inbox<Message> inbox) const {
    const Links links(vertex);
    const float total = strength(vertex);
    Clusters own = vertex.value();
    Clusters best;
    for (const Clusters& clusters : inbox) {
      for (const Cluster& cluster : clusters) {
        offer(best, sent, cluster);
        const float shared = links.weight_to(cluster);
        if (std::isnan(shared)) {
          offer(own, kept, cluster);
        } else if (cluster.size < max_members) {
          const float score = score_with(cluster, shared, total);
          if (!admits(best, sent, score) && !admits(own, kept, score)) continue;
          const Cluster larger = joined(cluster, vertex.label(), shared, total);
          offer(best, sent, larger);
          offer(own, kept, larger);
        }
      }
    }
    for (const Cluster& cluster : own) vertex.aggregate().updated.add(holds(vertex.value(), cluster) ? 0 : 1);
    vertex.aggregate().held.add(static_cast<double>(own.size()));
    vertex.value() = std::move(own);
    vertex.broadcast(std::move(best));
  }

  std::vector<Group> output(const Value& clusters) const {
    std::vector<Group> groups;
    for (const Cluster& cluster : clusters) {
      groups.push_back({cluster.score, {cluster.members.begin(), cluster.members.begin() + cluster.size}});
    }
    return groups;
  }

  double error(std::span<const Value> exact, std::span<const Value> approximate) const {
    double difference = 0;
    double norm = 0;
    for (std::size_t i = 0; i < exact.size(); ++i) {
      difference += std::abs(approximate[i].front().score - exact[i].front().score);
      norm += std::abs(exact[i].front().score);
    }
    return norm > 0 ? difference / norm : difference;
  }

  void summarize(std::span<const Value> values, Summary& summary) const {
    const double count = std::max(1.0, static_cast<double>(values.size()));
    double score = 0;
    double size = 0;
    for (const Clusters& clusters : values) {
      score += clusters.front().score;
      size += clusters.front().size;
    }
    summary.add("mean_score", score / count);
    summary.add("mean_size", size / count);
  }

 private:
  // The weights of one vertex's edges by the label at their other end, in a table that its thread reuses.
  class Links {
   public:
    explicit Links(const Vertex<SemiClustering>& vertex) : vertex_(vertex) {
      thread_local std::vector<float> table;
      table.resize(vertex.graph_size());
      weights_ = table.data();
      for (const Edge edge : vertex.edges()) at(edge.target) += static_cast<float>(edge.weight);
      at(vertex.id()) = std::numeric_limits<float>::quiet_NaN();
    }
    Links(const Links&) = delete;
    ~Links() {
      for (const VertexId neighbor : vertex_.neighbors()) at(neighbor) = 0;
      at(vertex_.id()) = 0;
    }

    // Not a number if the vertex is a member.
    float weight_to(const Cluster& cluster) const {
      float shared = 0;
      for (int i = 0; i < cluster.size; ++i) shared += weights_[cluster.members[i].rank];
      return shared;
    }

   private:
    float& at(VertexId other) { return weights_[vertex_.graph().label(other).rank]; }

    const Vertex<SemiClustering>& vertex_;
    float* weights_ = nullptr;
  };

  static float strength(const Vertex<SemiClustering>& vertex) {
    double total = 0;
    for (const Edge edge : vertex.edges()) total += edge.target == vertex.id() ? 0 : edge.weight;
    return static_cast<float>(total);
  }

  // With one more member, whose edges weigh `total`, of which `shared` goes to the others.
  float score_with(const Cluster& cluster, float shared, float total) const {
    const int pairs = std::max(1, cluster.size * (cluster.size + 1) / 2);
    const float boundary = cluster.boundary + total - 2 * shared;
    return (cluster.inside + shared - boundary_factor * boundary) / static_cast<float>(pairs);
  }

  Cluster joined(Cluster cluster, Label member, float shared, float total) const {
    cluster.score = score_with(cluster, shared, total);
    cluster.inside += shared;
    cluster.boundary += total - 2 * shared;
    int place = cluster.size++;
    for (; place > 0 && member < cluster.members[place - 1]; --place) {
      cluster.members[place] = cluster.members[place - 1];
    }
    cluster.members[place] = member;
    return cluster;
  }

  static bool admits(const Clusters& best, int limit, float score) {
    return std::ssize(best) < limit || score >= best.back().score;
  }

  static bool better(const Cluster& a, const Cluster& b) {
    if (a.score != b.score) return a.score > b.score;
    return a.size != b.size ? a.size < b.size : a.members < b.members;
  }

  static bool holds(const Clusters& clusters, const Cluster& cluster) {
    return std::ranges::find(clusters, cluster.members, &Cluster::members) != clusters.end();
  }

  static void offer(Clusters& best, int limit, const Cluster& cluster) {
    const bool full = std::ssize(best) == limit;
    if ((full && !better(cluster, best.back())) || holds(best, cluster)) return;
    if (full) best.pop_back();
    best.insert(std::ranges::upper_bound(best, cluster, better), cluster);
  }
};

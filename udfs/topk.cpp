// Top-k ranking: the best-ranked vertices spread along the edges. Only a vertex whose list changed sends it.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include <approxgen/vertex.hpp>

using namespace approxgen;

/// For each vertex, the k highest-ranked vertices that can reach it, itself included.
struct TopK {
  static constexpr int capacity = 8;
  struct Entry {
    float rank = -std::numeric_limits<float>::infinity();
    Label vertex;

    bool beats(Entry other) const { return rank != other.rank ? rank > other.rank : vertex < other.vertex; }
    bool operator==(const Entry& other) const { return vertex == other.vertex; }
  };
  using Value = std::array<Entry, capacity>;  // The best first; the unused ones last.
  using Message = Value;
  struct Aggregates {
    Sum<double> updated;
  };
  static constexpr bool accepts_early_messages = true;
  static constexpr const char* metric_name = "share of the top-k entries missed";

  /// The length of the lists, up to 8.
  int k = 5;
  /// A file of ranks, such as `run pagerank -o` writes. By default a vertex's rank is its in-degree.
  std::string ranks;
  /// Stop once less than this share of the vertices changed their lists.
  double tolerance = 0.001;

  void setup(const Graph& graph) {
    if (k < 1 || k > capacity) throw Error("k must be from 1 to 8");
    if (!(tolerance >= 0)) throw Error("tolerance must not be negative");
    if (!ranks.empty()) read_ranks(graph);
  }

  void init(Vertex<TopK>& vertex) const {
    const float rank = given_.empty() ? static_cast<float>(vertex.in_degree()) : given_[vertex.id()];
    vertex.value()[0] = {rank, vertex.label()};
    vertex.broadcast(vertex.value());
    vertex.vote_to_halt();
  }

  void master(Master<TopK>& master) {
    if (master.superstep() > 0 && master.totals().updated.value() < tolerance * master.graph_size())
      master.stop();
  }

  void compute(Vertex<TopK>& vertex, Inbox<Message> inbox) const {
    Value best = vertex.value();
    for (const Message& list : inbox) merge(best, list);
    if (best != vertex.value()) {
      vertex.value() = best;
      vertex.broadcast(best);
      vertex.aggregate().updated.add(1);
    }
    vertex.vote_to_halt();
  }

  std::vector<Label> output(const Value& list) const {
    std::vector<Label> vertices;
    for (const Entry entry : list) {
      if (entry != Entry{}) vertices.push_back(entry.vertex);
    }
    return vertices;
  }

  double error(std::span<const Value> exact, std::span<const Value> approximate) const {
    double entries = 0;
    double missed = 0;
    for (std::size_t i = 0; i < exact.size(); ++i) {
      for (const Entry entry : exact[i]) {
        if (entry == Entry{}) break;
        entries += 1;
        missed += std::ranges::count(approximate[i], entry) == 0 ? 1 : 0;
      }
    }
    return entries > 0 ? missed / entries : 0;
  }

  void summarize(std::span<const Value> lists, Summary& summary) const {
    summary.add("full_lists",
                std::ranges::count_if(lists, [&](const Value& list) { return list[k - 1] != Entry{}; }));
  }

 private:
  void merge(Value& best, const Value& other) const {
    for (int place = 0, next = 0; place < k && other[next].beats(best[k - 1]); ++place) {
      if (other[next] == best[place]) {
        ++next;
      } else if (other[next].beats(best[place])) {
        for (int i = k - 1; i > place; --i) best[i] = best[i - 1];
        best[place] = other[next++];
      }
    }
  }

  // A vertex that the file lacks has rank 0. One that the graph lacks is passed over: it may be a sample.
  void read_ranks(const Graph& graph) {
    std::ifstream file(ranks);
    given_.resize(graph.vertex_count());
    std::string line;
    for (int number = 1; std::getline(file, line); ++number) {
      const std::size_t tab = line.rfind('\t');
      const char* const text = line.c_str() + (tab == std::string::npos ? line.size() : tab + 1);
      char* end = nullptr;
      const float rank = std::strtof(text, &end);
      if (end == text || (*end != '\0' && *end != '\r') || !std::isfinite(rank)) {
        throw Error(ranks + ":" + std::to_string(number) + ": expected an id, a tab and a finite number");
      }
      if (const auto label = graph.find(line.substr(0, tab))) given_[graph.vertex(*label)] = rank;
    }
    if (!file.eof()) throw Error("cannot read " + ranks);
  }

  std::vector<float> given_;
};

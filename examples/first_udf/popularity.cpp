#include <cstdint>

#include <approxgen/vertex.hpp>

/// The mean degree of each vertex's neighbours. Most people's friends have more friends than they do.
struct Popularity {
  using Value = double;
  using Message = std::uint32_t;

  void init(approxgen::Vertex<Popularity>& vertex) const { vertex.broadcast(vertex.degree()); }

  void compute(approxgen::Vertex<Popularity>& vertex, approxgen::Inbox<Message> inbox) const {
    double total = 0;
    for (const std::uint32_t degree : inbox) total += degree;
    if (!inbox.empty()) vertex.value() = total / static_cast<double>(inbox.size());
    vertex.vote_to_halt();
  }
};

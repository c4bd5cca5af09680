// Where a thread's messages to single vertices wait for the end of the superstep.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

#include <approxgen/detail/buffer.hpp>
#include <approxgen/graph.hpp>

namespace approxgen::detail {

struct Address {
  VertexId target;
  VertexId sender;
  Weight weight;
};

class VertexSet;
/// Safe to call from many threads at once.
void insert_vertex(VertexSet& set, VertexId vertex);
[[noreturn]] void throw_unknown_target(VertexId target, VertexId vertex_count);

/// Keeps std::vector's packing of bool away from arrays that threads write side by side.
template <class T>
struct Cell {
  T item;
};

template <class Message>
struct Outbox {
  Buffer<Address> addresses;
  Buffer<Cell<Message>> messages;
  /// Where not null, one running minimum or maximum per target takes the place of the lists above.
  Message* combined = nullptr;
  VertexSet* combined_targets = nullptr;
  std::uint64_t combined_count = 0;

  [[gnu::noinline]] void append(Address address, Message message) {
    addresses.push_back(address);
    messages.push_back({std::move(message)});
  }

  template <class Combiner>
  void combine(VertexId target, Message message) {
    ++combined_count;
    const Message neutral = Combiner{}.value();
    const std::atomic_ref<Message> cell(combined[target]);
    Message held = cell.load(std::memory_order_relaxed);
    if (held == neutral) insert_vertex(*combined_targets, target);
    for (;;) {
      Combiner both;
      both.add(held);
      both.add(message);
      if (both.value() == held || cell.compare_exchange_weak(held, message, std::memory_order_relaxed))
        return;
    }
  }
};

}  // namespace approxgen::detail

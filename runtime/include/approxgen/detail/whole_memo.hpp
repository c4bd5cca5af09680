// Remembers what `compute` did for an input, so that the same input can replay its effects.
#pragma once

#include <bit>
#include <optional>
#include <vector>

#include <approxgen/approx/context.hpp>
#include <approxgen/detail/fields.hpp>
#include <approxgen/detail/rehearsal.hpp>

namespace approxgen::detail {

/// All that one call reads, as words. Whole keys are compared, so a hash collision is only a miss.
class MemoKey {
 public:
  /// Longer inputs rarely repeat, and the bound keeps the table's memory bounded.
  static constexpr std::size_t most_words = 64;

  void restart(std::uint32_t bits) {
    words_.clear();
    usable_ = true;
    dropped_bits_ = bits == 0 ? 0 : 52 - bits;
  }

  template <class T>
  void add(const T& object) {
    visit_leaves(object, [this]<class Leaf>(const Leaf& leaf) {
      if constexpr (std::is_floating_point_v<Leaf>) {
        usable_ = usable_ && sizeof(Leaf) <= sizeof(double);
        push(std::bit_cast<std::uint64_t>(static_cast<double>(leaf)) >> dropped_bits_);
      } else if constexpr (std::is_integral_v<Leaf>) {
        push(static_cast<std::uint64_t>(leaf));
      } else if constexpr (std::is_same_v<Leaf, Label>) {
        push(leaf.rank);
      } else if constexpr (std::is_same_v<Leaf, RangeStart>) {
        push(golden_gamma);
      } else {
        usable_ = false;
      }
    });
    push(~golden_gamma);
  }

  bool usable() const { return usable_; }
  const std::vector<std::uint64_t>& words() const { return words_; }
  std::uint64_t hash() const {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : words_) hash = std::rotl(hash ^ word, 23) * golden_gamma;
    return scramble(hash);
  }

 private:
  void push(std::uint64_t word) {
    usable_ = usable_ && words_.size() < most_words;
    if (usable_) words_.push_back(word);
  }

  std::vector<std::uint64_t> words_;
  std::uint32_t dropped_bits_ = 0;
  bool usable_ = true;
};

/// One thread's direct-mapped table.
template <class P>
class WholeMemo {
 public:
  MemoKey key;

  /// Totals and members may change between supersteps, and which of two similar inputs came first must not
  /// depend on the thread count. So entries last for one task.
  void forget() { ++generation_; }

  /// Gives `vertex` the effects stored for `key`, calling `compute` on a stand-in first if there are none.
  template <class Compute>
  void replay(Vertex<P>& vertex, std::uint32_t size, Compute&& compute) {
    entries_.resize(size);
    Entry& entry = entries_[key.hash() % size];
    ++approx::context.counters.memo_lookups;
    if (entry.generation == generation_ && entry.key == key.words()) {
      ++approx::context.counters.memo_hits;
    } else {
      entry.effects.emplace(rehearse(vertex, compute));
      entry.key = key.words();
      entry.generation = generation_;
    }
    const Rehearsal<P>& stored = *entry.effects;
    vertex.value() = stored.value;
    if (stored.sent) vertex.broadcast(stored.broadcast);
    for (std::size_t i = 0; i < stored.outbox.addresses.size(); ++i) {
      const Address& address = stored.outbox.addresses[i];
      vertex.send(Edge{address.target, address.weight}, stored.outbox.messages[i].item);
    }
    merge_terms(vertex.aggregate(), stored.terms);
    if (stored.halted) vertex.vote_to_halt();
    if (stored.retired) vertex.retire();
  }

 private:
  struct Entry {
    std::uint64_t generation = 0;
    std::vector<std::uint64_t> key;
    std::optional<Rehearsal<P>> effects;
  };

  std::vector<Entry> entries_;
  std::uint64_t generation_ = 1;
};

}  // namespace approxgen::detail

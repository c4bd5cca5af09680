// Applies edits to text.
#include "rewriters/core/draft.hpp"

namespace approxgen::compiler {

void Edits::add(Edit edit) {
  if (!llvm::is_contained(edits_, edit)) edits_.push_back(std::move(edit));
}

void Edits::replace(Span span, std::string text) { add({span, std::move(text), "", true}); }

void Edits::wrap(Span span, std::string before, std::string after) {
  add({span, std::move(before), std::move(after), false});
}

void Edits::append(const Edits& other) {
  for (const Edit& edit : other.edits_) add(edit);
}

std::string Edits::apply(const Source& source, Span within, bool mark) const {
  std::vector<const Edit*> ordered;
  for (const Edit& edit : edits_) {
    if (within.contains(edit.span)) ordered.push_back(&edit);
  }
  // At one place: insertions, then the longer spans, and a wrap around a replacement of the same span.
  const auto rank = [](const Edit* edit) {
    return std::tuple(edit->span.begin, edit->span.end != edit->span.begin, ~edit->span.end, edit->replaces,
                      edit);
  };
  std::ranges::sort(ordered, [&](const Edit* left, const Edit* right) { return rank(left) < rank(right); });

  std::string text;
  unsigned done = within.begin;
  std::vector<const Edit*> open;
  const auto write = [&](unsigned place, const std::string& piece) {
    text += source.text({within.file, done, std::max(done, place)});
    done = std::max(done, place);
    text += mark && !piece.empty() ? fmt::format("{}{}{}", new_text_begins, piece, new_text_ends) : piece;
  };
  const auto close_until = [&](unsigned place) {
    for (; !open.empty() && open.back()->span.end <= place; open.pop_back()) {
      write(open.back()->span.end, open.back()->after);
    }
  };
  for (const Edit* edit : ordered) {
    if (edit->span.begin < done) continue;
    close_until(edit->span.begin);
    write(edit->span.begin, edit->before);
    if (edit->replaces) done = edit->span.end;
    open.push_back(edit);
  }
  close_until(within.end);
  write(within.end, "");
  return text;
}

}  // namespace approxgen::compiler

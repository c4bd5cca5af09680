// Runs clang-format's library on the marked parts of a file.
#include "rewriters/emit/format.hpp"

#include <clang/Format/Format.h>

#include "rewriters/core/draft.hpp"

namespace approxgen::compiler {
namespace {

struct Unmarked {
  std::string code;
  std::vector<clang::tooling::Range> new_text;
};

Unmarked unmark(llvm::StringRef marked) {
  Unmarked result;
  while (!marked.empty()) {
    const auto [old_text, rest] = marked.split(Edits::new_text_begins);
    const auto [new_text, next] = rest.split(Edits::new_text_ends);
    result.code += old_text;
    // A line that new text only follows is the user's, and keeps its layout.
    const llvm::StringRef visible = new_text.ltrim('\n');
    if (!visible.empty())
      result.new_text.emplace_back(result.code.size() + new_text.size() - visible.size(), visible.size());
    result.code += new_text;
    marked = next;
  }
  return result;
}

/// The usual step from a line that opens a block to the next.
unsigned indent_width(llvm::StringRef code) {
  const auto indent = [](llvm::StringRef line) {
    return static_cast<int>(line.size() - line.ltrim(' ').size());
  };
  int four_over_two = 0;
  llvm::StringRef previous;
  for (const llvm::StringRef line : llvm::split(code, '\n')) {
    const int step = previous.rtrim().ends_with("{") ? indent(line) - indent(previous) : 0;
    four_over_two += static_cast<int>(step == 4) - static_cast<int>(step == 2);
    previous = line;
  }
  return four_over_two > 0 ? 4 : 2;
}

}  // namespace

std::string without_marks(const std::string& marked) { return unmark(marked).code; }

std::string format_new_text(const std::string& marked) {
  const Unmarked plain = unmark(marked);
  clang::format::FormatStyle style = clang::format::getGoogleStyle(clang::format::FormatStyle::LK_Cpp);
  style.ColumnLimit = 110;
  style.IndentWidth = indent_width(plain.code);
  style.DerivePointerAlignment = false;
  style.BreakStringLiterals = false;
  llvm::Expected<std::string> formatted = clang::tooling::applyAllReplacements(
      plain.code, clang::format::reformat(style, plain.code, plain.new_text));
  return llvm::expectedToOptional(std::move(formatted)).value_or(plain.code);
}

}  // namespace approxgen::compiler

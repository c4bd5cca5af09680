// Puts each clone beside its original, and joins the edited files into one translation unit.
#include "rewriters/emit/writer.hpp"

#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>
#include <llvm/Support/xxhash.h>

#include "rewriters/emit/format.hpp"

namespace approxgen::compiler {
namespace {

std::string as_new_text(const std::string& text) {
  return fmt::format("{}{}{}", Edits::new_text_begins, text, Edits::new_text_ends);
}

/// A clone reads run-time knobs and overrides nothing, so these words cannot stay on it.
void drop_specifiers(const Source& source, const clang::FunctionDecl& function, Span whole, Edits& edits) {
  const std::string text = source.text(whole);
  const unsigned name = source.span(function.getLocation())->begin - whole.begin;
  const std::size_t word = llvm::StringRef(text).take_front(name).rfind("constexpr");
  if (function.isConstexprSpecified() && word != llvm::StringRef::npos) {
    const unsigned begin = whole.begin + static_cast<unsigned>(word);
    edits.replace({whole.file, begin, begin + unsigned{sizeof("constexpr") - 1}},
                  function.isInlineSpecified() ? "" : "inline");
  }
  for (const clang::Attr* attribute : function.attrs()) {
    if (!isa<clang::OverrideAttr, clang::FinalAttr>(attribute)) continue;
    if (const std::optional<Span> span = source.span(attribute->getRange())) edits.replace(*span, "");
  }
}

bool may_become_unused(const clang::FunctionDecl& function) {
  return !function.isExternallyVisible() && !function.isTemplateInstantiation();
}

/// The classes that the main file is the first to declare, and that other files could clash with.
void find_own_classes(const Source& source, const clang::DeclContext& scope, std::vector<Span>& names) {
  for (const clang::Decl* declaration : scope.decls()) {
    if (!source.files().isWrittenInMainFile(declaration->getLocation())) continue;
    if (const auto* inner = dyn_cast<clang::NamespaceDecl>(declaration))
      find_own_classes(source, *inner, names);
    if (const auto* pattern = dyn_cast<clang::ClassTemplateDecl>(declaration))
      declaration = pattern->getTemplatedDecl();
    const auto* record = dyn_cast<clang::CXXRecordDecl>(declaration);
    if (record == nullptr || isa<clang::ClassTemplateSpecializationDecl>(record) || !record->isFirstDecl() ||
        record->getIdentifier() == nullptr || !record->isExternallyVisible() || !record->hasDefinition() ||
        record->hasAttr<clang::AbiTagAttr>() ||
        (!record->isThisDeclarationADefinition() && !record->isFreeStanding()) ||
        !source.files().isWrittenInMainFile(record->getDefinition()->getLocation())) {
      continue;
    }
    if (const std::optional<Span> name = source.span(record->getLocation())) names.push_back(*name);
  }
}

}  // namespace

void Writer::set_classes_apart(const std::string& identity) {
  std::vector<Span> names;
  find_own_classes(source_, *source_.context().getTranslationUnitDecl(), names);
  const std::string tag =
      fmt::format("__attribute__((abi_tag(\"t{:08x}\"))) ", llvm::xxh3_64bits(identity) >> 32U);
  for (const Span name : names) {
    if (name.end <= length_) files_[name.file].wrap(name.start(), tag, "");
  }
}

std::optional<std::string> Writer::add(const Target& target, const Draft& draft,
                                       const std::string& unit_name) {
  const std::vector<const Routine*> routines = target.routines();
  const auto is_redirected = [&](const Call& call) { return !draft.exact_calls.contains(call.expression); };
  std::set<const Routine*> reached = {&target.entry()};
  for (const Routine* routine : routines) {
    for (const Call& call : routine->calls) {
      if (reached.contains(routine) && is_redirected(call)) reached.insert(call.callee);
    }
  }

  CloneNames names;
  for (const Routine* routine : llvm::reverse(routines)) {
    if (!reached.contains(routine) || !routine->obstacle.empty()) continue;
    Edits edits = draft.edits.contains(routine) ? draft.edits.at(routine) : Edits();
    for (const Call& call : routine->calls) {
      if (!is_redirected(call) || !names.contains(call.callee)) continue;
      const std::string when = target.schedule(*routine, call.expression).value_or("");
      const std::optional<Span> span = source_.span(call.expression);
      if (!when.empty() && !span) continue;
      if (!when.empty()) edits.wrap(*span, "(" + when + " ? ", " : " + source_.text(*span) + ")");
      redirect(call, names[call.callee], edits);
    }
    if (edits.empty()) continue;
    const clang::FunctionDecl& written = written_function(*routine->function);
    const Span whole = *source_.declaration(written);
    if (routine == &target.entry() && target.program() == nullptr) {
      files_[whole.file].append(edits);
      names[routine] = written.getNameAsString();
      continue;
    }
    const bool in_header = whole.file != source_.files().getMainFileID();
    names[routine] = fresh_name(written.getNameAsString() + "_approximate" +
                                (in_header ? "_" + identifier(unit_name) : ""));
    add_clone(*routine, names[routine], edits);
    if (target.program() == nullptr && may_become_unused(*routine->function)) {
      files_[whole.file].wrap(whole.start(), "__attribute__((unused)) ", "");
    }
  }
  includes_.insert(draft.includes.begin(), draft.includes.end());
  preamble_ += draft.preamble;
  epilogue_ += draft.epilogue;
  return names.contains(&target.entry()) ? std::optional(names[&target.entry()]) : std::nullopt;
}

std::string Writer::fresh_name(const std::string& stem) {
  std::string name = source_.local_name(stem);
  for (int number = 2; !names_.insert(name).second; ++number)
    name = source_.local_name(fmt::format("{}_{}", stem, number));
  return name;
}

void Writer::redirect(const Call& call, const std::string& name, Edits& edits) const {
  const clang::Expr* callee = call.expression->getCallee()->IgnoreParenImpCasts();
  const auto* reference = dyn_cast<clang::DeclRefExpr>(callee);
  if (reference == nullptr || !isa<clang::UsingShadowDecl>(reference->getFoundDecl())) {
    return edits.replace(
        *source_.span(reference != nullptr ? reference->getLocation() : callee->getExprLoc()), name);
  }
  // A using-declaration brings in the original alone.
  std::string scope;
  llvm::raw_string_ostream stream(scope);
  clang::PrintingPolicy policy = source_.context().getPrintingPolicy();
  policy.SuppressUnwrittenScope = true;
  call.callee->function->printNestedNameSpecifier(stream, policy);
  edits.replace(*source_.span({reference->getBeginLoc(), reference->getLocation()}), "::" + scope + name);
}

void Writer::add_clone(const Routine& routine, const std::string& name, const Edits& edits) {
  for (const clang::FunctionDecl* declaration : written_function(*routine.function).redecls()) {
    const Span whole = *source_.declaration(*declaration);
    Edits all = edits;
    all.replace(*source_.span(declaration->getLocation()), name);
    drop_specifiers(source_, *declaration, whole, all);
    // The clone goes after any comment that ends the original's last line.
    const llvm::StringRef rest =
        source_.files().getBufferData(whole.file).drop_front(whole.end).split('\n').first;
    const unsigned end =
        whole.end + (rest.ltrim().starts_with("//") ? static_cast<unsigned>(rest.size()) : 0);
    files_[whole.file].wrap({whole.file, end, end}, "\n\n" + all.apply(source_, whole, false), "");
  }
}

std::set<clang::FileID> Writer::inlined_files(Headers headers) const {
  std::set<clang::FileID> inlined = {source_.files().getMainFileID()};
  for (const auto& [file, edits] : files_) inlined.insert(file);
  for (std::size_t known = 0; known != inlined.size();) {
    known = inlined.size();
    for (const Include& include : source_.includes()) {
      const clang::FileID included = source_.files().translateFile(include.file);
      if (inlined.contains(included)) inlined.insert(include.directive.file);
      if (headers == Headers::inlined && include.beside_includer &&
          inlined.contains(include.directive.file) && included.isValid() &&
          !source_.files().isInSystemHeader(source_.files().getLocForStartOfFile(included))) {
        inlined.insert(included);
      }
    }
  }
  return inlined;
}

std::string Writer::file_text(clang::FileID file, const std::set<clang::FileID>& inlined,
                              Headers headers) const {
  const clang::SourceManager& files = source_.files();
  const bool is_main = file == files.getMainFileID();
  Edits edits = files_.contains(file) ? files_.at(file) : Edits();
  for (const Include& include : source_.includes()) {
    if (include.directive.file != file) continue;
    const clang::FileID included = files.translateFile(include.file);
    const std::string name = llvm::sys::path::filename(include.file.getName()).str();
    if (inlined.contains(included)) {
      const auto [includer, offset] = files.getDecomposedExpansionLoc(files.getIncludeLoc(included));
      const bool first = include.directive.contains({includer, offset, offset});
      const std::string text = first ? file_text(included, inlined, headers) : "";
      static const llvm::Regex guard("^[ \t]*#[ \t]*(ifndef|if[ \t]*!|pragma[ \t]+once)",
                                     llvm::Regex::Newline);
      if (first || guard.match(files.getBufferData(included))) {
        edits.replace(include.directive, first
                                             ? fmt::format("{2}// Begins {0}\n{1}\n// Ends {0}{3}", name,
                                                           text, Edits::new_text_ends, Edits::new_text_begins)
                                             : "// " + name + " is above.");
        continue;
      }
    }
    if (include.beside_includer && (headers != Headers::unchanged || !is_main)) {
      edits.replace(
          include.directive,
          fmt::format("#include \"{}\"", std::filesystem::canonical(include.file.getName().str()).string()));
    }
  }
  Span whole = is_main ? Span{file, 0, length_} : source_.whole(file);
  if (files.getBufferData(file).starts_with("\xEF\xBB\xBF")) whole.begin = 3;
  static const llvm::Regex once("^[ \t]*#[ \t]*pragma[ \t]+once", llvm::Regex::Newline);
  const std::string text = edits.apply(source_, whole, true);
  return is_main && headers != Headers::inlined ? text : once.sub("", text);
}

std::string Writer::finish(Headers headers, bool format) const {
  std::string head;
  for (const std::string& header : includes_) head += fmt::format("#include <{}>\n", header);
  std::string body = file_text(source_.files().getMainFileID(), inlined_files(headers), headers);
  if (!body.ends_with('\n')) body += '\n';
  const std::string marked = head + "\n" + (preamble_.empty() ? "" : as_new_text(preamble_) + "\n") + body +
                             (epilogue_.empty() ? "" : "\n" + as_new_text(epilogue_));
  return format ? format_new_text(marked) : without_marks(marked);
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (std::size_t index = 0; index < text.size(); ++index) {
    const char letter = text[index];
    if (letter == '\n') {
      literal += index + 1 < text.size() ? "\\n\"\n    \"" : "\\n";
    } else if (letter == '"' || letter == '\\' || (letter == '?' && literal.back() == '?')) {
      literal += {'\\', letter};
    } else if (llvm::isPrint(letter)) {
      literal += letter;
    } else {
      literal += fmt::format("\\{:03o}", static_cast<unsigned char>(letter));
    }
  }
  return literal + '"';
}

}  // namespace approxgen::compiler

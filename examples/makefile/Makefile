# If approxgen is not in a standard prefix: PKG_CONFIG_PATH=PREFIX/lib/pkgconfig make
APPROXGEN := $(shell pkg-config --variable=approxgen approxgen)
CXXFLAGS ?= -O3 -DNDEBUG
FLAGS := -std=c++20 $(shell pkg-config --cflags approxgen) $(CPPFLAGS) $(CXXFLAGS)

walks: generated/walks.variants.cpp
	$(CXX) $(FLAGS) $< -o $@ $(LDFLAGS) $(shell pkg-config --libs approxgen)

# The generator leaves an unchanged file alone, so Make needs the touch.
generated/%.variants.cpp: %.cpp
	$(APPROXGEN) generate $< -o generated --depfile generated/$*.d -- $(FLAGS)
	touch $@

check: walks
	./walks run gen:social:vertices=5000 --set length=2 --variant sample:rate=4 --validate

clean:
	rm -rf walks generated

.PHONY: check clean
-include generated/walks.d

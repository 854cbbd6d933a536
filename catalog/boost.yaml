description: The Boost libraries; name the ones you use as features, or all are compiled
url: https://github.com/boostorg/boost/releases/download/boost-{version}/boost-{version}-cmake.tar.xz
releases:
  1.81.0: {url: "https://github.com/boostorg/boost/releases/download/boost-1.81.0/boost-1.81.0.tar.xz"}
  1.82.0: {url: "https://github.com/boostorg/boost/releases/download/boost-1.82.0/boost-1.82.0.tar.xz"}
  1.83.0: {url: "https://github.com/boostorg/boost/releases/download/boost-1.83.0/boost-1.83.0.tar.xz"}
  1.84.0: {url: "https://github.com/boostorg/boost/releases/download/boost-1.84.0/boost-1.84.0.tar.xz"}
  1.89.0: ~
cpe: "cpe:2.3:a:boost:boost"
bazel: {from: cmake}
features:
  library:
    cmake: {options: {BOOST_INCLUDE_LIBRARIES: ["{feature}"]}}
    names: [accumulators, algorithm, align, any, array, asio, assert, assign, atomic, beast, bimap, bind, bloom,
      callable_traits, charconv, chrono, circular_buffer, cobalt, compat, compatibility, compute,
      concept_check, config, container, container_hash, context, contract, conversion, convert, core,
      coroutine, coroutine2, crc, date_time, describe, detail, dll, dynamic_bitset, endian, exception, fiber,
      filesystem, flyweight, foreach, format, function, function_types, functional, fusion, geometry, gil,
      graph, hana, hash2, heap, histogram, hof, icl, integer, interprocess, intrusive, io, iostreams, iterator,
      json, lambda, lambda2, leaf, lexical_cast, local_function, locale, lockfree, log, logic, math, metaparse,
      move, mp11, mpl, mqtt5, msm, multi_array, multi_index, multiprecision, mysql, nowide, optional, outcome,
      parameter, parser, pfr, phoenix, poly_collection, polygon, pool, predef, preprocessor, process,
      program_options, property_map, property_tree, proto, ptr_container, qvm, random, range, ratio, rational,
      redis, regex, safe_numerics, scope, scope_exit, serialization, signals2, smart_ptr, sort, spirit,
      stacktrace, statechart, static_assert, static_string, stl_interfaces, system, test, thread,
      throw_exception, timer, tokenizer, tti, tuple, type_erasure, type_index, type_traits, typeof, units,
      unordered, url, utility, uuid, variant, variant2, vmd, wave, winapi, xpressive, yap]
systemPackages: {apt: [libboost-all-dev]}
tried: {cmake: [1.83.0], bazel: [1.83.0]}

# Prints standard_names.txt: the names and arities of the standard library, and none of its docs.
#
#     elixir standard_names.exs [ELIXIR_CHECKOUT] > standard_names.txt
#
# The names are those of the running Elixir and Erlang. A checkout of a later Elixir adds those that it defines.
defmodule StandardNames do
  @elixir_apps [:elixir, :eex, :ex_unit, :iex, :logger, :mix]
  @erlang_apps [:erts, :kernel, :stdlib, :crypto]
  @kinds ~w(function macro hidden_function hidden_macro type callback field)a
  @definers %{def: :function, defdelegate: :function, defmacro: :macro, defguard: :macro}

  @typep entry :: {module, atom, String.t()}

  @spec print([Path.t()]) :: :ok
  def print(checkouts) do
    compiled = Enum.flat_map(@elixir_apps ++ @erlang_apps, &app_entries/1)
    known = MapSet.new(compiled, &identity/1)
    later = checkouts |> Enum.flat_map(&checkout_entries/1) |> Enum.reject(&(identity(&1) in known))

    (compiled ++ later)
    |> Enum.group_by(&inspect(elem(&1, 0)))
    |> Enum.sort()
    |> Enum.each(&print_module/1)
  end

  defp identity({module, kind, name}) when kind in [:type, :callback, :field], do: {module, kind, name}
  defp identity({module, _kind, name}), do: {module, name}

  defp print_module({module, entries}) do
    if Enum.any?(entries, &(elem(&1, 1) == :hidden_module)) do
      IO.puts("hidden_module #{module}")
    else
      IO.puts("module #{module}")

      for kind <- @kinds,
          names = for({_, ^kind, name} <- entries, uniq: true, do: name),
          line <- names |> Enum.sort() |> Enum.chunk_every(8) do
        IO.puts("  #{kind} #{Enum.join(line, " ")}")
      end
    end
  end

  @spec app_entries(atom) :: [entry]
  defp app_entries(app) do
    Application.load(app)
    Enum.flat_map(Application.spec(app, :modules), &module_entries(&1, Code.fetch_docs(&1)))
  end

  defp module_entries(module, {:docs_v1, _, _, _, %{}, _, docs}) do
    hidden =
      for {{kind, name, arity}, _, _, :hidden, meta} when kind in [:function, :macro] <- docs,
          fewer <- 0..Map.get(meta, :defaults, 0),
          do: {name, arity - fewer}

    exported =
      for {kind, {name, arity}} <- exports(module, docs) do
        {module, if({name, arity} in hidden, do: :"hidden_#{kind}", else: kind), "#{name}/#{arity}"}
      end

    declared =
      for {{kind, name, arity}, _, _, doc, _} when doc != :hidden <- docs,
          kind in [:type, :callback, :macrocallback],
          do: {module, if(kind == :type, do: :type, else: :callback), "#{name}/#{arity}"}

    fields =
      for true <- [function_exported?(module, :__struct__, 0)],
          %{field: field} <- module.__info__(:struct),
          do: {module, :field, "#{field}"}

    [{module, :module, ""}] ++ exported ++ declared ++ fields
  end

  defp module_entries(module, _no_docs), do: [{module, :hidden_module, ""}]

  # The special forms are documented, but not exported.
  defp exports(Kernel.SpecialForms, docs) do
    for {{:macro, name, arity}, _, _, _, _} <- docs, do: {:macro, {name, arity}}
  end

  defp exports(module, _docs) do
    for {name, arity} <- module.module_info(:exports), name not in [:module_info, :__info__] do
      case Atom.to_string(name) do
        "MACRO-" <> macro -> {:macro, {String.to_atom(macro), arity - 1}}
        _ -> {:function, {name, arity}}
      end
    end
  end

  @spec checkout_entries(Path.t()) :: [entry]
  defp checkout_entries(checkout) do
    for file <- Path.wildcard(Path.join(checkout, "lib/*/lib/**/*.ex")),
        {:defmodule, _, [{:__aliases__, _, segments}, [do: body]]} <-
          statements(Code.string_to_quoted!(File.read!(file))),
        entry <- source_entries(Module.concat(segments), statements(body)),
        do: entry
  end

  defp statements({:__block__, _, all}), do: all
  defp statements(only), do: [only]

  defp source_entries(module, statements) do
    if Enum.any?(statements, &match?({:@, _, [{:moduledoc, _, [false]}]}, &1)) do
      [{module, :hidden_module, ""}]
    else
      {members, _} = Enum.flat_map_reduce(statements, "", &source_members/2)
      members = Enum.uniq_by(members, fn {kind, name} -> identity({module, kind, name}) end)
      [{module, :module, ""} | for({kind, name} <- members, do: {module, kind, name})]
    end
  end

  # The accumulator is what goes before the kind of the next function.
  defp source_members({:@, _, [{:doc, _, [false]}]}, _prefix), do: {[], "hidden_"}
  defp source_members({:@, _, [{:impl, _, _}]}, _prefix), do: {[], "hidden_"}

  defp source_members({:@, _, [{form, _, [{:"::", _, [head, _]}]}]}, _prefix)
       when form in [:type, :opaque, :callback] do
    {for(name <- names(head), do: {if(form == :callback, do: :callback, else: :type), name}), ""}
  end

  defp source_members({form, _, [head | _]}, prefix) when is_map_key(@definers, form) do
    {for(name <- names(head), do: {:"#{prefix}#{@definers[form]}", name}), ""}
  end

  defp source_members(_other, prefix), do: {[], prefix}

  defp names({:when, _, [head, _guard]}), do: names(head)

  defp names({name, _, parameters}) when is_atom(name) and name != :unquote do
    parameters = List.wrap(parameters)
    defaults = Enum.count(parameters, &match?({:\\, _, _}, &1))
    for fewer <- 0..defaults, do: "#{name}/#{length(parameters) - fewer}"
  end

  defp names(_computed), do: []
end

StandardNames.print(System.argv())

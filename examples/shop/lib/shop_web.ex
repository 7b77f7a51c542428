defmodule ShopWeb do
  @moduledoc "What the shop's pages have in common: `use ShopWeb, :live_view`."

  defmacro __using__(which) when is_atom(which), do: apply(__MODULE__, which, [])

  @spec live_view() :: Macro.t()
  def live_view do
    quote do
      use Phoenix.LiveView
      unquote(helpers())
    end
  end

  defp helpers do
    quote do
      import ShopWeb.Components
      alias Shop.{Cart, Product}
    end
  end
end

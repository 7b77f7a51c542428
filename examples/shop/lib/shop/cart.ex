defmodule Shop.Cart do
  @moduledoc "The products that a customer has picked, with their counts."

  alias Shop.Product

  @type t :: %{Product.t() => pos_integer()}

  @spec add(t(), Product.t(), pos_integer()) :: t()
  def add(cart, %Product{} = product, count \\ 1) when count > 0 do
    Map.update(cart, product, count, &(&1 + count))
  end

  @spec total(t()) :: non_neg_integer()
  def total(cart) do
    cart
    |> Enum.map(fn {product, count} -> product.price * count end)
    |> Enum.sum()
  end

  @doc """
  Writes cents as euros.

      iex> Shop.Cart.euros(1205)
      "€12.05"
  """
  @spec euros(non_neg_integer()) :: String.t()
  def euros(cents) do
    "\u20AC" <> to_string(:io_lib.format("~b.~2..0b", [div(cents, 100), rem(cents, 100)]))
  end

  @spec receipt(t(), Date.t()) :: String.t()
  def receipt(cart, date) do
    lines = for {product, count} <- cart, do: "#{count}\t#{product.name}\n"

    """
    #{Calendar.strftime(date, "%d %B %Y")}
    #{lines}Total:\t#{euros(total(cart))}
    """
  end
end

defmodule Shop.Product do
  @moduledoc "Something that the shop sells. Prices are in cents."

  @enforce_keys [:sku, :name, :price]
  defstruct [:sku, :name, :price, added_on: ~D[2026-01-05]]

  @type t :: %__MODULE__{
          sku: String.t(),
          name: String.t(),
          price: non_neg_integer(),
          added_on: Date.t()
        }

  @doc """
  Splits a stock number into its shelf and its serial number.

      iex> Shop.Product.parse_sku("TEA-042")
      {:ok, "TEA", 42}

      iex> Shop.Product.parse_sku("tea")
      :error
  """
  @spec parse_sku(String.t()) :: {:ok, String.t(), integer()} | :error
  def parse_sku(sku) do
    case Regex.named_captures(~r/\A(?<shelf>[A-Z]{3})-(?<serial>\d+)\z/, sku) do
      %{"shelf" => shelf, "serial" => serial} -> {:ok, shelf, String.to_integer(serial)}
      nil -> :error
    end
  end

  @spec all() :: [t()]
  def all do
    [
      %__MODULE__{sku: "TEA-042", name: "Smoked oolong", price: 850},
      %__MODULE__{sku: "POT-007", name: "Iron teapot", price: 4_200}
    ]
  end

  @spec get(String.t()) :: t() | nil
  def get(sku), do: Enum.find(all(), &(&1.sku == sku))
end

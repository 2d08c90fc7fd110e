//! The macros that turn declarations into fields, constants and methods.
//!
//! Options are declared under their [`Group`](super::Group), each as
//!
//! ```text
//! /// Its help, which names no other option.
//! CONSTANT field [as "key"]: field type, unit [, default "text" [if method]];
//! ```
//!
//! A field is a `bool`, an `Option` or, for an option that repeats, a `Vec`. One with a key of its
//! own gets no generated setter, as its method takes other arguments or has another name.

/// Makes a struct with the fields given and one for each option, and a constant for each option.
macro_rules! declare {
    (
        [$(#[$meta:meta])* struct $name:ident { $($other:tt)* }]
        $($group:ident {$(
            $(#[doc = $help:literal])+
            $constant:ident $field:ident $(as $key:literal)?: $slot:ident $(<$value:ty>)?, $unit:expr
            $(, default $default:literal $(if $applies:ident)?)?;
        )*})*
    ) => {
        $(#[$meta])*
        pub(crate) struct $name {
            $($(pub $field: $slot $(<$value>)?,)*)*
            $($other)*
        }

        $($(pub(crate) const $constant: $crate::settings::Setting = $crate::settings::Setting {
            key: [$($key,)? stringify!($field)][0],
            group: $crate::settings::Group::$group,
            help: concat!($($help),+),
            form: <$slot $(<$value>)? as super::setting::Slot>::FORM,
            placeholder: $unit.placeholder,
            choices: $unit.choices,
            default: [$(Some($default),)? None][0],
        };)*)*

        // Not every struct of settings needs every method.
        #[allow(dead_code)]
        impl $name {
            pub const SETTINGS: &[$crate::settings::Setting] = &[$($($constant,)*)*];

            /// Sets, or adds to, an option from its text. Does nothing for another struct's.
            pub fn read(
                &mut self,
                setting: $crate::settings::Setting,
                text: &str,
            ) -> $crate::error::Result<()> {
                $($(if setting == $constant {
                    super::setting::Slot::put(&mut self.$field, $unit.read(setting, text)?);
                })*)*
                Ok(())
            }

            pub fn has(&self, setting: $crate::settings::Setting) -> bool {
                $($((setting == $constant && !super::setting::Slot::values(&self.$field).is_empty()))||*)||*
            }

            /// Checks each value on its own.
            pub fn check_values(&self) -> $crate::error::Result<()> {
                $($(for value in super::setting::Slot::values(&self.$field) {
                    ($unit.check)(&$constant.to_string(), value)?;
                })*)*
                Ok(())
            }

            pub fn fill_defaults(&mut self) -> $crate::error::Result<()> {
                $($($(if !self.has($constant) $(&& self.$applies())? {
                    self.read($constant, $default)?;
                })?)*)*
                Ok(())
            }

            /// Takes from `other` each option that is not given here, if it is `wanted`.
            pub fn fill_from(
                &mut self,
                other: &Self,
                wanted: impl Fn($crate::settings::Setting) -> bool,
            ) {
                $($(if !self.has($constant) && wanted($constant) {
                    self.$field.clone_from(&other.$field);
                })*)*
            }

            /// Makes each `wanted` option what it is in `other`, given there or not.
            pub fn assign_from(
                &mut self,
                other: &Self,
                wanted: impl Fn($crate::settings::Setting) -> bool,
            ) {
                $($(if wanted($constant) {
                    self.$field.clone_from(&other.$field);
                })*)*
            }

            $($(declare!(@getter $field $slot $(<$value>)?, $unit $(, $default)?);)*)*
        }
    };
    (@getter $field:ident Option<$value:ty>, $unit:expr, $default:literal) => {
        /// The value given, or else the default.
        pub fn $field(&self) -> $value {
            self.$field.or_else(|| ($unit.parse)($default).ok()).unwrap_or_default()
        }
    };
    (@getter $($other:tt)*) => {};
}

/// Makes a public method that sets each option in `self.path`.
macro_rules! setters {
    (
        $path:tt
        $($group:ident {$(
            $(#[doc = $help:literal])+
            $constant:ident $field:ident $(as $key:literal)?: $slot:ident $(<$value:tt>)?, $unit:expr
            $(, default $default:literal $(if $applies:ident)?)?;
        )*})*
    ) => {$($(
        setters!(
            @one $path concat!($($help,)+ "." $(, " By default `", $default, "`.")?),
            $field $(as $key)? $slot $($value)?
        );
    )*)*};
    (@one $path:tt $doc:expr, $field:ident as $($rest:tt)*) => {};
    (@one $path:tt $doc:expr, $field:ident bool) => {
        setters!(@method $path $doc, $field(on: bool) clone_from(&on));
    };
    (@one $path:tt $doc:expr, $field:ident Option String) => {
        setters!(@method $path $doc, $field(text: impl Into<String>) replace(text.into()));
    };
    (@one $path:tt $doc:expr, $field:ident Option $value:ty) => {
        setters!(@method $path $doc, $field(value: $value) replace(value));
    };
    (@one $path:tt $doc:expr, $field:ident Vec $value:ty) => {
        setters!(@method $path $doc, $field(value: $value) push(value));
    };
    (@method [$($path:tt).+] $doc:expr, $field:ident($name:ident: $kind:ty) $($put:tt)*) => {
        #[doc = $doc]
        pub fn $field(mut self, $name: $kind) -> Self {
            self.$($path).+.$field.$($put)*;
            self
        }
    };
}

pub(crate) use {declare, setters};
